import { printable } from '../text/terminal.js';
import type { Invocation } from './invocation.js';

const PLAIN_LINE_MS = 3000;
const FIRST_PLAIN_LINE_MS = 400;
const TERMINAL_MS = 100;
const BAR_CELLS = 20;

export interface LiveLine {
  /** `fraction` draws a bar before the text, on a terminal. */
  show(text: string, fraction?: number): void;
}

function bar(fraction: number): string {
  const filled = Math.round(Math.min(1, fraction) * BAR_CELLS);
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} `;
}

/** Runs work with one line of progress: redrawn in place on a terminal, and written now and then in a pipe. */
export async function withLiveLine<Result>(
  invocation: Invocation,
  work: (line: LiveLine) => Promise<Result>,
): Promise<Result> {
  const stream = invocation.progressStream;
  const draw = stream.isTTY ? (await import('log-update')).createLogUpdate(stream, { showCursor: true }) : undefined;
  const { notice } = invocation;
  // A command that ends at once has no progress worth a line in a log.
  let shown = { at: draw ? 0 : Date.now() - PLAIN_LINE_MS + FIRST_PLAIN_LINE_MS, text: '' };
  invocation.notice = (message) => {
    draw?.clear();
    notice(message);
  };
  try {
    return await work({
      show(text, fraction) {
        if (Date.now() - shown.at < (draw ? TERMINAL_MS : PLAIN_LINE_MS) || (!draw && text === shown.text)) return;
        shown = { at: Date.now(), text };
        const fitsBar = fraction !== undefined && (stream.columns || 80) > text.length + BAR_CELLS + 1;
        if (draw) draw((fitsBar ? bar(fraction) : '') + printable(text));
        else stream.write(`${printable(text)}\n`);
      },
    });
  } finally {
    draw?.clear();
    invocation.notice = notice;
  }
}
