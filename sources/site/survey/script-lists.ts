import type { SelectedEntry } from './select.js';

// Many small sites have no index but a list in a script, which a browser turns into one. No script is run: object
// literals are found by their shape, so JSON and JavaScript are read alike.

const STRING = `"(?:[^"\\\\\\n]|\\\\.){0,4000}"|'(?:[^'\\\\\\n]|\\\\.){0,4000}'|\`[^\`]{0,4000}\``;
const TOKEN = new RegExp(`["']?(\\w{1,30})["']?\\s{0,9}:\\s{0,9}(${STRING})|${STRING}|([{}])`, 'g');
const KEYS: [keyof SelectedEntry['fields'] | 'link', RegExp][] = [
  ['link', /^(?:link|href|url|file(?:name)?|path|page|permalink|lien|enlace|archivo|datei)$/i],
  ['title', /^(?:title|name|label|titre|titel|titulo|titolo|nom|nombre)$/i],
  ['author', /^(?:authors?|writer|auteur|autora?|autore)$/i],
  ['summary', /^(?:summary|desc(?:ription|ripcion|ricao)?|synopsis|sinopsis|sinopse|blurb|resumen?)$/i],
  ['date', /^(?:date|published|fecha|datum)$/i],
  ['rating', /^rating$/i],
  ['completed', /^(?:status|estado|statut)$/i],
];
const PAGE_ADDRESS = /^[^\s<>]{1,300}(?:\/|\.(?:s?html?|txt|php))$/i;
const NAMED_PAGE = /(?<=["'>\s])[^\s"'<>]{1,300}(?:\.s?html?|\.txt|\/)(?=["']|<\/(?:loc|link)>)/gi;

function unquoted(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\(?:u([\da-f]{4})|(.))/gis, (_, code?: string, escaped = '') =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : /[nrt]/.test(escaped) ? ' ' : escaped,
    )
    .replace(/<[^<>]*>|\s+/g, ' ')
    .trim();
}

/** The objects in a script that have a title and a page's address. One with no author takes its parent object's. */
export function entriesInScript(script: string): SelectedEntry[] {
  if (!/\.(?:s?html?|txt|php)["'`]|\w\/["'`]/i.test(script)) return [];
  const entries: SelectedEntry[] = [];
  const open: Record<string, string>[] = [];
  for (const [, typedKey, value, brace] of script.matchAll(TOKEN)) {
    const [key, object] = [KEYS.find(([, pattern]) => pattern.test(typedKey ?? ''))?.[0], open.at(-1)];
    if (key && value && object) object[key] ??= unquoted(value);
    if (brace === '{') open.push({});
    if (brace !== '}') continue;
    const { link = '', ...fields } = open.pop() ?? {};
    const author = fields.author ?? open.at(-1)?.author;
    if (fields.title && PAGE_ADDRESS.test(link))
      entries.push({ links: [{ href: link, text: fields.title }], fields: author ? { ...fields, author } : fields });
  }
  return entries;
}

/**
 * The addresses of pages in a script, a sitemap or a feed. They show that a page was public, though nothing links to
 * it.
 */
export const pagesNamedIn = (text: string): string[] => [...new Set(text.match(NAMED_PAGE))];
