/** Shows control and text-direction characters as escapes, so that an archive cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** JSON that is safe on a terminal too: JSON.stringify leaves DEL and the C1 controls raw. */
export function printableJson(value: unknown): string {
  return printable(JSON.stringify(value));
}

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : many}`;
}
