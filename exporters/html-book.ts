import { html } from '../text/html/template.js';
import type { Work } from './selection.js';
import { chapterSection, contents, languageOf, STORY_CSS, titleOf, titlePage } from './story-markup.js';

const PAGE_CSS =
  'body { max-width: 40em; margin: 2em auto; padding: 0 1em; font: 1.1em/1.6 Georgia, serif; }\n.chapter { margin-top: 4em; }\n';

/** One story as a page that needs no other file. */
export async function* htmlBook(work: Work): AsyncGenerator<string> {
  yield `<!DOCTYPE html>
${html`<html${languageOf(work)}>`.text}
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>${PAGE_CSS}${STORY_CSS}</style>
`;
  yield html`<title>${titleOf(work)}</title>
</head>
<body>
${titlePage(work)}
<nav><h2>Contents</h2>${contents(work, ({ ordinal }) => `#chapter-${ordinal}`)}</nav>
`.text;
  for (const chapter of work.chapters) yield chapterSection(chapter, await work.textOf(chapter)).text;
  yield '</body>\n</html>\n';
}
