/** A value in quotes for a message, shortened if it is long. */
export function quoted(value: string): string {
  return `"${value.length > 80 ? `${value.slice(0, 80).toWellFormed()}…` : value}"`;
}
