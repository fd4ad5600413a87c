import { join } from 'node:path';
import { inPieces } from '../support/collections.js';
import { MadeUpText } from './made-up-text.js';
import type { SampleOptions } from './sample-files.js';
import { writeLegacyFile, writeSampleChapter } from './sample-files.js';

const ENTRIES_A_PAGE = 50;
const MENU =
  '<p><a href="/index.html">Home</a> | <a href="/about.html">About</a> | <a href="/links.html">Links</a></p>';

const page = (title: string, body: string): string => `<html>
<head><title>The Made-up Shelf: ${title}</title></head>
<body>
<h1>The Made-up Shelf</h1>
${MENU}
<hr>
${body}
<hr>
<p>Kept by nobody at all, on a host that never was.</p>
</body>
</html>
`;

function storyPage(text: MadeUpText, heading: string, kb: number, next: string | undefined): string {
  const paragraphs = text
    .paragraphs(kb)
    .map((paragraph) => `<p>${paragraph.replaceAll('"', '&quot;').replace(' quiet ', ' <i>quiet</i> ')}</p>`);
  return page(
    heading,
    `<h2>${heading}</h2>\n${paragraphs.join('\n')}\n${next ? `<p><a href="${next}">Next</a></p>` : ''}`,
  );
}

const wrapped = (paragraph: string): string => paragraph.replace(/(.{1,72})(?: |$)/g, '$1\n');

/** A made-up web site: paged indexes, stories in the site's template, and some in hard-wrapped text files. */
export async function writeSample(folder: string, options: SampleOptions): Promise<void> {
  const { files, kb, seed } = options;
  const text = new MadeUpText(seed);
  const entries: string[] = [];
  for (let story = 1, written = 0; written < files; story++) {
    const author = Math.ceil(story / 3);
    const title = text.title();
    const isText = story % 5 === 0;
    const count = isText ? 1 : Math.min(text.between(1, 5), files - written);
    const names = Array.from({ length: count }, (_, at) => `s${seed}n${story}part${at + 1}.${isText ? 'txt' : 'html'}`);
    for (const [at, name] of names.entries()) {
      const content = isText
        ? `${title}\nby Writer ${author}\n\n${text.paragraphs(kb).map(wrapped).join('\n')}`
        : storyPage(text, count > 1 ? `${title}, Part ${at + 1}` : title, kb, names[at + 1]);
      writeSampleChapter(join(folder, 'stories', `writer${author}`, name), ++written, options, content);
    }
    const link = (name: string | undefined, words: string): string =>
      `<a href="stories/writer${author}/${name}">${words}</a>`;
    const parts = count > 1 ? `<br>${names.map((name, at) => link(name, `Part ${at + 1}`)).join(' | ')}` : '';
    entries.push(
      `<p><b>${link(names[0], title)}</b> by <a href="mailto:writer${author}@example.org">Writer ${author}</a> (${text.pick(['G', 'PG', 'PG-13'])})<br>${text.sentence()}${parts}</p>`,
    );
  }
  const shelves = inPieces(entries, ENTRIES_A_PAGE);
  for (const [at, shelf] of shelves.entries())
    writeLegacyFile(join(folder, `shelf${at + 1}.html`), page('Stories', `<h2>Stories</h2>\n${shelf.join('\n')}`));
  const list = shelves.map(
    (_, at) => `<li><a href="shelf${at + 1}.html">Stories from number ${at * ENTRIES_A_PAGE + 1}</a>`,
  );
  writeLegacyFile(join(folder, 'index.html'), page('Welcome', `<ul>\n${list.join('\n')}\n</ul>`));
  writeLegacyFile(
    join(folder, 'about.html'),
    page('About', '<h2>About</h2>\n<p>Every story here is made up by a program.</p>'),
  );
  writeLegacyFile(
    join(folder, 'links.html'),
    page('Links', '<h2>Links</h2>\n<p><a href="http://example.org/">Another site</a></p>'),
  );
}
