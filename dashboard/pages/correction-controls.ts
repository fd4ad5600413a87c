import { type Html, html } from '../../text/html/template.js';
import { printable } from '../../text/terminal.js';
import type { CorrectionRequest } from '../client/correction-view.d.js';
import type { Preview } from '../encoding-previews.js';

export const LARGEST_UPLOAD = 4 * 2 ** 20;

/** `label` tells it apart from the page's other buttons with the same text. */
export const correctButton = (text: string, label: string, request: CorrectionRequest): Html =>
  html`<button type="button" data-correct="${JSON.stringify(request)}" aria-label="${label}">${text}</button>`;

export const uploadControl = (chapterId: number, path: string): Html =>
  html`<label class="button upload">Upload a replacement<input type="file" data-replace="${chapterId}" data-limit="${LARGEST_UPLOAD}" aria-label="Upload a replacement for ${printable(path)}"></label>`;

export function encodingChoices(chapter: number, previews: Preview[]): Html {
  const items = previews.map(
    ({ encoding, words }) =>
      html`<li>${correctButton(`Use ${encoding}`, `Use ${encoding}`, { rows: [{ chapter, cells: { encoding } }] })}<bdi>${printable(words)}</bdi></li>`,
  );
  return items.length > 0
    ? html`<ul class="previews">${items}</ul>`
    : html`<p class="muted">There is nothing to choose between: the file cannot be read on this host, or has no doubtful word.</p>`;
}
