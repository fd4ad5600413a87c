export const escapePattern = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** As --match has it: `*` is any text, `?` one character, and a pattern with no slash may match just a file's name. */
export function globMatcher(globs: string[]): (path: string) => boolean {
  const patterns = globs.map((glob) => {
    const pattern = escapePattern(
      glob
        .replace(/^\.\//, '')
        .replace(/\/$/, '/*')
        .replace(/\*+(?:(?<=\*\*)\/)?/g, '*'),
    )
      .replaceAll('\\*', '.*')
      .replaceAll('\\?', '.');
    return new RegExp(`${glob.includes('/') ? '^' : '(?:^|/)'}${pattern}$`, 'is');
  });
  return (path) => patterns.some((pattern) => pattern.test(path));
}
