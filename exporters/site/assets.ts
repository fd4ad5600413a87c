import { readFileSync } from 'node:fs';
import { builtFile } from '../../support/built-file.js';
import { withStoryCss } from '../stories/story-css.js';
import type { SiteFile } from './frame.js';

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#b5533c" d="M1 3h4l2.5 1.5V14L5 12.5H1zM15 3h-4L8.5 4.5V14l2.5-1.5h4z"/></svg>\n`;

/** Built modules as one plain script, because a browser loads no module from a disk. The mark says that it is UTF-8. */
function plainScript(...names: string[]): string {
  const modules = names.map((name) => readFileSync(builtFile(`exporters/client/${name}.js`), 'utf8'));
  return `\ufeff(() => {\n${modules.join('').replace(/^import .*$|^export \{\};$|^export /gm, '')}})();\n`;
}

export const assets = (): SiteFile[] =>
  Object.entries<() => string>({
    'site.css': () => withStoryCss('exporters/client/site.css', 'exporters/client/lists.css'),
    'reading.js': () => plainScript('reading'),
    'search.js': () => plainScript('search-terms', 'search'),
    'icon.svg': () => ICON,
  }).map(([name, text]) => ({ path: `assets/${name}`, content: () => [Buffer.from(text())] }));
