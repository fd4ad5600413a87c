import { duration } from '../../support/pace.js';
import { type Html, html } from '../../text/html/template.js';
import type { Reading } from '../monitor.js';

const [WIDTH, HEIGHT] = [600, 120];

export const megabytes = (bytes: number): string =>
  (bytes / 1e6).toFixed(bytes >= 1e8 ? 0 : bytes >= 1e6 || bytes === 0 ? 1 : 2);

export function throughputChart(history: Reading['history']): Html {
  const [first, last] = [history[0], history.at(-1)];
  if (!first || !last || history.length < 2)
    return html`<p class="muted chart-empty">The chart draws while files are loading.</p>`;
  const peak = Math.max(1, ...history.map(({ rate }) => rate));
  const points = history
    .map(
      ({ rate }, at) =>
        `${((at * WIDTH) / (history.length - 1)).toFixed(1)},${(HEIGHT - (rate / peak) * (HEIGHT - 6)).toFixed(1)}`,
    )
    .join(' ');
  return html`<figure class="chart">
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Megabytes a second, with a peak of ${megabytes(peak)}">
<polygon points="0,${HEIGHT} ${points} ${WIDTH},${HEIGHT}"/><polyline points="${points}"/>
</svg>
<figcaption><span>The last ${duration(Math.round((last.at - first.at) / 1000))} of loading</span><span>Peak ${megabytes(peak)} MB/s</span></figcaption>
</figure>`;
}
