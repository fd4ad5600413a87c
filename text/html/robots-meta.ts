const HEAD_BYTES = 4096;
const META = /<meta\s[^<>]*>/gi;

/** Whether a page starts with `<meta name="robots" content="noindex">` or the like. */
export function asksRobotsAway(page: Buffer): boolean {
  return (page.toString('latin1', 0, HEAD_BYTES).match(META) ?? []).some(
    (tag) => /name\s*=\s*["']?(?:robots|googlebot)\b/i.test(tag) && /\b(?:noindex|noarchive|none)\b/i.test(tag),
  );
}
