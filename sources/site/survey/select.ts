import type { Selector, SiteSettings } from '../../../settings/settings.js';
import { loadHtml } from '../../../text/html/load-html.js';
import type { Span } from './split-lines.js';

/** An index entry whose parts need no guessing: selectors found them, or a script names them. */
export interface SelectedEntry {
  links: { href: string; text: string }[];
  fields: Partial<Record<Exclude<Selector, 'entry' | 'link' | 'body'>, string>>;
}

const oneLine = (text = ''): string => text.replace(/\s+/g, ' ').trim();

/** The bytes and the text of whatever an operator's selector matches on a page. */
export function selecting(utf8: Buffer): (selector: string) => (Span & { text: string })[] {
  const html = utf8.toString();
  const $ = loadHtml(html, { withStartIndices: true, withEndIndices: true });
  const byteAt = (index: number | null): number => Buffer.byteLength(html.slice(0, index ?? 0));
  return (selector) =>
    $(selector)
      .toArray()
      .map((node) => ({
        start: byteAt(node.startIndex),
        end: byteAt(node.endIndex) + 1,
        text: oneLine($(node).text()),
      }));
}

export function selectEntries(
  utf8: Buffer,
  { entry, link = 'a[href]', body: _, ...fields }: SiteSettings['selectors'],
): SelectedEntry[] {
  if (!entry) return [];
  const $ = loadHtml(utf8.toString());
  return $(entry)
    .toArray()
    .map((element) => ({
      links: $(element)
        .find(link)
        .addBack(link)
        .toArray()
        .map((anchor) => ({ href: $(anchor).attr('href') ?? '', text: oneLine($(anchor).text()) })),
      fields: Object.fromEntries(
        Object.entries(fields).map(([name, selector]) => {
          const found = $(element).find(selector).first();
          return [name, oneLine((name === 'email' && found.attr('href')) || found.text())];
        }),
      ),
    }));
}
