// Node's own decoder gets 0x80 to 0x9F wrong on version 20, and iconv-lite loses the five undefined bytes.
const FROM_0x80 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** Windows-1252 text from a string that holds one byte a character. */
export function fromWindows1252(bytes: string): string {
  return bytes.replace(/[\x80-\x9f]/g, (byte) => FROM_0x80.charAt(byte.charCodeAt(0) - 0x80));
}

const REMAPPED = new RegExp(`[${FROM_0x80}]`, 'g');

/** The reverse of fromWindows1252. Characters that have no byte stay as they are. */
export function toWindows1252(text: string): string {
  return text.replace(REMAPPED, (character) => String.fromCharCode(0x80 + FROM_0x80.indexOf(character)));
}

/** Whether all that follows the first byte is, in Windows-1252, punctuation that can close a word. */
export function endsInPunctuation(bytes: string): boolean {
  return /^.[\x85\x91-\x94\x96\x97\x99\x9b\xa0\xab\xae\xbb]+$/.test(bytes);
}
