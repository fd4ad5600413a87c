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

/** 12,345. Not toLocaleString, which takes longer to load than a small command takes to run. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export function plural(count: number, noun: string, many = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : many}`;
}
