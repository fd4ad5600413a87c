/** Both are of three numbers, such as `10.3.0`. */
export function isOlder(version: string, than: string): boolean {
  const rank = (text: string): number => text.split('.').reduce((sum, part) => sum * 1000 + Number(part), 0);
  return rank(version) < rank(than);
}
