import type { Selector, SiteSettings } from '../../../settings/settings.js';
import { loadHtml } from '../../../text/html/load-html.js';

/** What a page's head says. */
export interface Head {
  title: string;
  author: string;
  language: string;
  base: string;
}

/** An index entry as the settings' selectors find it. */
export interface SelectedEntry {
  links: { href: string; text: string }[];
  fields: Partial<Record<Exclude<Selector, 'entry' | 'link' | 'body'>, string>>;
}

/** cheerio's time is quadratic in unclosed tags, so it is given only the few tags of the head that matter. */
const HEAD_TAGS =
  /<title\b[^<>]*>[^<]{0,500}(?:<\/title>)?|<(?:html|base)\s[^<>]{0,600}>|<meta\s[^<>]{0,200}(?:author|content-language)[^<>]{0,200}>/gi;
const LONGEST_HEAD = 30_000;
const MOST_HEAD_TAGS = 8;

const oneLine = (text = ''): string => text.replace(/\s+/g, ' ').trim();

export function readHead(utf8: Buffer): Head {
  const $ = loadHtml((utf8.toString('utf8', 0, LONGEST_HEAD).match(HEAD_TAGS) ?? []).slice(0, MOST_HEAD_TAGS).join(''));
  return {
    title: oneLine($('title').first().text()),
    author: oneLine($('meta[name="author" i]').attr('content')),
    language: oneLine($('html').attr('lang') ?? $('meta[http-equiv="content-language" i]').attr('content')),
    base: oneLine($('base').attr('href')),
  };
}

export function selectBody(utf8: Buffer, selector: string): string {
  const $ = loadHtml(utf8.toString());
  const outermost = $(selector).filter((_, element) => $(element).parents(selector).length === 0);
  return outermost
    .toArray()
    .map((element) => $(element).html())
    .join('\n')
    .trim();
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
