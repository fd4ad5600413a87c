import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../settings/default-settings.js';
import { DATA_FOLDER } from '../sources/links/houses.js';
import { MadeUpText } from './made-up-text.js';
import type { SampleOptions } from './sample-files.js';
import { writeLegacyFile, writeSampleChapter } from './sample-files.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const SPOILERS = ['SS/PS', 'CoS', 'PoA', 'GoF', 'OotP', 'FB', 'QTTA'];
const KEYWORDS = ['harry', 'hermione', 'ron', 'draco', 'ginny', 'snape', 'luna', 'harry/ginny', 'lantern'];

function page(text: MadeUpText, title: string, author: number, thread: number, kb: number): string {
  const paragraphs = text
    .paragraphs(kb)
    .map((paragraph) => `<p>${paragraph.replaceAll('"', '&quot;').replace(' quiet ', ' <i>quiet</i> ')}</p>`);
  return `<html>
<head><title>${title}</title></head>
<body>
<!-- headerstart -->
<b>Title:</b> ${title}<br>
<b>Author name:</b> <a href="http://forum.example.org/member.php?action=getinfo&userid=${5000 + author}">Writer ${author}</a><br>
<b>Author email:</b> <a href="mailto:writer${author}@example.org">writer${author}@example.org</a><br>
<b>Category:</b> ${text.pick(DEFAULT_SETTINGS.genres)}<br>
<b>Sub Category:</b> ${text.pick(DEFAULT_SETTINGS.genres)}<br>
<b>Rating:</b> ${text.pick(['G', 'PG', 'PG', 'PG-13', 'PG-13', 'R'])}<br>
<b>Spoilers:</b> ${text.pick(SPOILERS)}, ${text.pick(SPOILERS)}<br>
<b>Summary:</b> ${text.sentence()}<br>
<b>DISCLAIMER:</b> This story is made up. No infringement is intended.<br>
<b>Author notes:</b> ${text.sentence()}<br>
<!-- headerend -->
${paragraphs.join('\n')}
<!-- footerstart -->
<p align="center"><font size=6>Read? </font>
<a href="http://forum.example.org/reviews/newreply.php?action=newreply&threadid=${thread}"><font size=6>Review!</font></a></p>
${text.pick(['', 'More next week.'])}
<hr>
<p><a href="/">Home</a></p>
</body>
</html>
`;
}

/** A made-up archive in Windows-1252, in four houses, with its index lines in no order. */
export async function writeSample(folder: string, options: SampleOptions): Promise<void> {
  const { files, kb, seed } = options;
  const text = new MadeUpText(seed);
  const houses = DEFAULT_SETTINGS.houses.map(({ folder: name }) => ({
    host: `${name}.example.org`,
    links: [] as string[],
    categories: new Map<string, string>(),
  }));
  for (let story = 1, written = 0; written < files; story++) {
    const { host, links, categories } = text.pick(houses);
    const author = Math.ceil(story / 3);
    const title = text.title();
    const chapters = Math.min(text.between(1, 9), files - written);
    const category = chapters === 1 ? `Writer_${author}` : `Writer_${author}/Story_${story}`;
    categories.set(`Writer_${author}`, `A made-up author||||||Writer ${author}`);
    if (chapters > 1)
      categories.set(
        category,
        `${text.sentence()}${text.pick(['', ' [Completed]'])}||||||${title} by Writer ${author}`,
      );
    const month = `${text.pick(MONTHS)}-${text.between(2000, 2007)}`;
    for (let chapter = 1; chapter <= chapters; chapter++) {
      written++;
      const path = `authors/writer${author}/S${seed}N${story}C0${chapter}.html`;
      const linkTitle = chapters === 1 ? title : `${title} 0${chapter}`;
      writeSampleChapter(
        join(folder, host, path),
        written,
        options,
        page(text, linkTitle, author, 10000 + written, kb),
      );
      const summary = chapters === 1 ? text.sentence() : '';
      const contact = `Writer ${author}|writer${author}@example.org`;
      const line = `${written}|${linkTitle}|http://${host}/${path}|${chapter * 3}-${month}|${category}|${summary}|${contact}|${text.between(0, 20000)}|No|No|0|0|Yes|${text.pick(KEYWORDS)} ${text.pick(KEYWORDS)}\n`;
      const place = text.between(0, links.length);
      links.push(links[place] ?? line);
      links[place] = line;
    }
  }
  for (const { host, links, categories } of houses) {
    writeLegacyFile(join(folder, host, DATA_FOLDER, 'links.db'), links.join(''));
    const lines = [...categories].map(([name, rest], at) => `${at + 1}|${name}|${rest}\n`);
    writeLegacyFile(join(folder, host, DATA_FOLDER, 'categories.db'), lines.join(''));
  }
}
