/** Only absolute web and mail addresses: a relative one would point into the old site. */
export function safeAddress(typed: string): string | undefined {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  const isWeb =
    url && /^https?:$/.test(url.protocol) && /^[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]+$/.test(url.hostname) && !url.username;
  if (!isWeb && !/^mailto:[\w.+-]+@[\w.-]+$/.test(url?.href ?? '')) return undefined;
  const [address = '', ...fragment] = (url?.href ?? '').split('#');
  const escaped = (part: string): string =>
    part.replace(/%(?![\da-f]{2})|[^\w.~:/?@!$&'()*+,;=%-]/gi, encodeURIComponent);
  return escaped(address) + (fragment.length > 0 ? `#${escaped(fragment.join('#'))}` : '');
}
