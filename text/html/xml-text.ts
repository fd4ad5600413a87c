import { fromWindows1252 } from '../encoding/windows-1252.js';
import { escapeHtml } from './plain-text.js';

/** Without the characters that XML forbids. Those where Windows-1252 has its punctuation become that. */
export const withoutControls = (text: string): string =>
  fromWindows1252(text.toWellFormed()).replace(/[^\P{Cc}\t\n]|[\ufffe\uffff]/gu, (found) =>
    /\s/.test(found) ? ' ' : '',
  );

/** Safe in an element and in an attribute, of HTML and of XML. */
export const xmlText = (text: string): string => (/[^\w .,:/#-]/.test(text) ? escapeHtml(withoutControls(text)) : text);
