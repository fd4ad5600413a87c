export const escapePattern = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/**
 * The one meaning of a glob, in flags and in settings. `*` is any text, `?` is one character, case does not matter, a
 * glob that ends in a slash is all that is in the folder, and one with no slash may match just a file's name.
 */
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
    return new RegExp(`${glob.includes('/') ? '^' : '(?:^|/)'}${pattern}$`, 'isu');
  });
  return (path) => patterns.some((pattern) => pattern.test(path));
}
