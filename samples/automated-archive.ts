import { join } from 'node:path';
import { MadeUpText } from './made-up-text.js';
import type { SampleOptions } from './sample-files.js';
import { writeLegacyFile, writeSampleChapter } from './sample-files.js';

function page(title: string, paragraphs: string[]): string {
  return `<html><head><title>${title}</title></head><body>
${paragraphs.map((paragraph) => `<p>${paragraph}</p>`).join('\n')}
<!-- COMMENTLINK START -->
<p><a href="/cgi-bin/comments.cgi">Post a comment</a> | <a href="/">Home</a></p>
</body></html>
`;
}

/** A made-up Automated Archive backup, with stories in HTML and in plain text. */
export async function writeSample(folder: string, options: SampleOptions): Promise<void> {
  const text = new MadeUpText(options.seed);
  const records: string[] = [];
  for (let id = 1; id <= options.files; id++) {
    const author = Math.ceil(id / 3);
    const fields = {
      Title: text.title(),
      Author: `Writer ${author}`,
      Email: `writer${author}@example.org`,
      Summary: text.sentence().replaceAll('’', "\\'"),
      Rating: text.pick(['G', 'PG', 'R']),
      Category: text.pick(['Drama', 'Adventure, Drama']),
      Characters: text.pick(['The Keeper', 'The Keeper, The Miller']),
      Date: `0${text.between(1, 9)}/1${text.between(0, 9)}/0${text.between(0, 4)}`,
      Location: `${Math.floor(id / 100)}/tale${id}`,
      FileType: id % 4 === 0 ? 'txt' : 'html',
    };
    const paragraphs = text.paragraphs(options.kb);
    const content = fields.FileType === 'txt' ? paragraphs.join('\n\n') : page(fields.Title, paragraphs);
    writeSampleChapter(join(folder, 'archive', `${fields.Location}.${fields.FileType}`), id, options, content);
    records.push(
      `${id} => {\n${Object.entries(fields)
        .map(([key, value]) => `    ${key} => '${value}',\n`)
        .join('')}},\n`,
    );
  }
  writeLegacyFile(join(folder, 'ARCHIVE_DB.pl'), `%FILES = (\n\n${records.join('')});\n1;\n`);
}
