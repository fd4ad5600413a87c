import type { ChapterRecord } from '../../../model/records.js';
import { sum } from '../../../support/collections.js';
import type { Rule } from '../rules.js';
import type { Line } from '../survey/line.js';
import { FURNITURE_RULES } from '../templates/furniture.js';
import type { Page } from '../templates/templates.js';
import { END_RULES, OUTSIDE_RULES } from './cut-rules.js';

// Cuts are planned with the whole site in view, and made by a worker that sees one page. They travel in the chapter's
// hints as runs of line numbers, each with its rule: `0-11:declared-menu 40-40:navigation`.

type Hints = NonNullable<ChapterRecord['hints']>;
export type CutRule = Rule & { isOfLinksOnly?: boolean };

export function writeHints(page: Page, cuts: Map<Line, Rule>): Hints {
  const runs: { first: number; last: number; rule: Rule }[] = [];
  let at = 0;
  for (const line of page.lines) {
    const [rule, run] = [cuts.get(line), runs.at(-1)];
    if (rule && run?.rule === rule && run.last === at - 1) run.last += line.count;
    else if (rule) runs.push({ first: at, last: at + line.count - 1, rule });
    at += line.count;
  }
  const hints: Hints = {};
  if (runs.length > 0) {
    hints.cuts = runs.map(({ first, last, rule }) => `${first}-${last}:${rule.name}`).join(' ');
    hints.of = `${page.checksum} ${sum(page.lines, ({ count }) => count)}`;
  }
  if (page.told?.body) hints.body = page.told.body;
  if (page.told?.comments) hints.comments = page.told.comments.selector;
  if (page.failure) hints.failure = page.failure;
  return hints;
}

/** By the number of the line. Empty unless the file is still the one that the cuts were planned for. */
export function readCuts({ cuts = '', of }: Hints, checksum: number, lineCount: number): Map<number, CutRule> {
  const rules: CutRule[] = [...FURNITURE_RULES, ...OUTSIDE_RULES, ...END_RULES];
  const planned = new Map<number, CutRule>();
  if (of !== `${checksum} ${lineCount}`) return planned;
  for (const [, first, last, name] of String(cuts).matchAll(/(\d+)-(\d+):(\S+)/g)) {
    const rule = rules.find((each) => each.name === name);
    for (let at = Number(first); rule && at <= Number(last); at++) planned.set(at, rule);
  }
  return planned;
}
