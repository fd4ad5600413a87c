import { decodeHTML } from 'entities';

const REMOVED = '[e-mail removed]';

const AT_SIGN = /@|%40|&#0*64;|&#x0*40;|&commat;/gi;
// Writers spelt their addresses in entities to hide them from spammers.
const ENTITY =
  '&#(?:0*(?:4[35689]|5[0-7]|6[5-9]|[78]\\d|9[05789]|1[01]\\d|12[0-2])|x0*(?:2[bde]|3\\d|[46][1-9a-f]|[57][\\da]|5f));';
const LOCAL_PART = new RegExp(`(?<=((?:[\\w.+'-]|${ENTITY}){1,64}))`, 'iy');
const DOMAIN = new RegExp(`(?:[a-z\\d.-]|${ENTITY}){1,255}`, 'iy');

/** Where, next to a dot or a dash, an address might begin or end: "me...wren@example.org.Thanks". */
const cuts = (text: string): number[] => [...text.matchAll(/[.'-]/g)].map(({ index }) => index);

/** Replaces e-mail addresses in text or HTML. `isKnown` gets each candidate in lower case. */
export function redactEmails(text: string, isKnown: (address: string) => boolean): string {
  let redacted = '';
  let copied = 0;
  for (const { index, 0: sign } of text.matchAll(AT_SIGN)) {
    LOCAL_PART.lastIndex = index;
    DOMAIN.lastIndex = index + sign.length;
    const domain = DOMAIN.exec(text)?.[0] ?? '';
    if (domain.length < 3 || index <= copied) continue;
    const local = (LOCAL_PART.exec(text)?.[1] ?? '').slice(copied - index);
    const locals = [local, ...cuts(local).map((at) => local.slice(at + 1))]
      .filter((part) => /^[\w&]/.test(part))
      .slice(0, 8);
    const domains = [
      domain,
      ...cuts(domain)
        .reverse()
        .map((at) => domain.slice(0, at)),
    ]
      .filter((part) => /[.;].*[\w;]$/.test(part))
      .slice(0, 8);
    const found = locals
      .flatMap((name) => domains.map((host) => ({ name, host })))
      .find(({ name, host }) => isKnown(decodeHTML(`${name}@${host}`).toLowerCase()));
    if (!found) continue;
    redacted += text.slice(copied, index - found.name.length) + REMOVED;
    copied = index + sign.length + found.host.length;
  }
  return redacted + text.slice(copied);
}

export const redactAllEmails = (text: string): string => redactEmails(text, () => true);

/** The addresses in a field as people fill it in: several, with `mailto:`, or in brackets. With none, what it holds. */
export function addressesIn(field: string): string[] {
  const text = field.includes('&') ? decodeHTML(field) : field;
  return (
    text.match(/[^\s,;:/<>()[\]"@]{1,64}@[^\s,;:/<>()[\]"?@]{0,254}[^\s,;:/<>()[\]"?@.']/g) ??
    (text.trim() ? [text.trim()] : [])
  );
}
