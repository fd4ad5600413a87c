import { visibleText } from './plain-text.js';

const STATUS = /\b(?:40[0134]|410|50[0234])\b/;
const HEADLINE =
  /^[^\p{L}\p{N}]*(?:(?:http )?error[^\p{L}\p{N}]*)?(?:\d{3}[^\p{L}\p{N}]*)?(?:(?:(?:page|file|object|document) )?not found|(?:access )?(?:forbidden|denied)|gone|unauthorized|authorization required|internal server error|service (?:temporarily )?unavailable|bad (?:gateway|request)|the page cannot be (?:found|displayed)|error)?[^\p{L}\p{N}]*$/iu;
const CAUSE =
  /not found|forbidden|error|fehler|nicht gefunden|erreur|introuvable|no encontrad|non trovat|не найден|ошибка/i;
const SERVER_WORDS =
  /\b(?:the requested (?:url|page|file|resource|document)|(?:page|file|document|url) (?:that )?you(?: a|['’])?(?:re| were| have)? (?:requested|looking for|trying)|permission to access|on this server|server at \S+ port)/i;
const LONGEST_HEAD = 30_000;
const MOST_WORDS = 60;

/**
 * Whether a page is a web server's error page. Only its first document counts, since hosts and mirroring tools append
 * their own text. A story may be called "Forbidden", so a headline alone is not enough.
 */
export function isErrorPage(utf8: Buffer): boolean {
  const [head = ''] = utf8.toString('utf8', 0, LONGEST_HEAD).split(/<\/(?:body|html)\s*>/i, 1);
  const headlines = [...head.matchAll(/<(?:title|h[12])\b[^<>]*>([^<]{1,120})</gi)]
    .slice(0, 3)
    // A host puts its own name before or after the error's.
    .flatMap(([, text = '']) => [
      text.trim(),
      ...text.split(/\s[|–—-]\s|:\s/).filter((piece) => /not found/i.test(piece)),
    ]);
  const named = headlines.filter(
    (text) =>
      (STATUS.test(text) && CAUSE.test(text)) || (HEADLINE.test(text) && (STATUS.test(text) || /\p{L}/u.test(text))),
  );
  if (named.length === 0) return false;
  const text = visibleText(head);
  const isPlain = named.some((headline) => STATUS.test(headline) || /not found|cannot be/i.test(headline));
  const words = text.split(' ').length;
  return SERVER_WORDS.test(text.slice(0, 600)) || words <= (isPlain ? MOST_WORDS : 4);
}
