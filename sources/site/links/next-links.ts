import { trimMarks } from '../wording/numbering.js';
import { isNextWord } from '../wording/words.js';
import type { Reference, SiteMap } from './site-map.js';

const FORWARD_ARROW = /^[\s>»→›⟩▶-]+$|\s[>»→›⟩▶]+$/;
const known = new WeakMap<object, Reference[]>();

/** A page's links that say Next: in their words, by an arrow, by `rel`, or by a label before them. */
export function nextLinksOf(path: string, site: SiteMap): Reference[] {
  const page = site.pages.get(path);
  if (!page) return [];
  const find = (): Reference[] => {
    const inLines = page.lines.flatMap((line) =>
      site.pagesIn(page, line).flatMap((reference) => {
        const { link, text } = reference;
        const label =
          line.links[0] === link ? trimMarks(line.text.slice(0, link.start)) : (text.split(/[:：]/)[0] ?? '');
        const isNext =
          link.isNext || FORWARD_ARROW.test(text) || [text, label, text.split(/[:：]/)[0] ?? ''].some(isNextWord);
        return isNext && reference.target.path !== path
          ? { ...reference, text: isNextWord(label) ? `${label} ${text}` : text }
          : [];
      }),
    );
    const href = page.declared.next;
    return href
      ? [...inLines, { link: { href, start: 0, end: 0 }, text: '', target: site.resolve(href, page) }]
      : inLines;
  };
  const links = known.get(page) ?? find();
  known.set(page, links);
  return links;
}
