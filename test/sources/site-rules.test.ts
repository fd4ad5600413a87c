import { describe, expect, test } from 'vitest';
import { END_RULES, OUTSIDE_RULES } from '../../sources/site/cuts/cut-rules.js';
import { DOUBT_RULES } from '../../sources/site/doubts.js';
import { INDEX_RULES } from '../../sources/site/links/index-rules.js';
import { STORY_WITNESSES } from '../../sources/site/roles/story-rules.js';
import type { Rule } from '../../sources/site/rules.js';
import { FURNITURE_RULES } from '../../sources/site/templates/furniture.js';
import { SLOT_RULES } from '../../sources/site/templates/text-slot.js';
import { AUTHOR_RULES } from '../../sources/site/values/authors.js';
import { DATE_RULES, SUMMARY_RULES } from '../../sources/site/values/details.js';
import { OWNER_RULES } from '../../sources/site/values/site-owner.js';
import { TITLE_RULES } from '../../sources/site/values/titles.js';
import { OTHERS_RULES } from '../../sources/site/values/uncredited.js';
import { CONTENTS_WITNESSES } from '../../sources/site/works/contents-rules.js';
import { JOIN_RULES } from '../../sources/site/works/find-works.js';
import { HOLD_RULES } from '../../sources/site/works/held-back.js';
import { type Example, factsOf } from './site-rules/example.js';
import { HOLD_EXAMPLES, INDEX_EXAMPLES, STORY_EXAMPLES } from './site-rules/roles.js';
import { CUT_EXAMPLES, TEMPLATE_EXAMPLES } from './site-rules/templates.js';
import { AUTHOR_EXAMPLES, DETAIL_EXAMPLES, TITLE_EXAMPLES } from './site-rules/values.js';
import { CONTENTS_EXAMPLES, DOUBT_EXAMPLES, JOIN_EXAMPLES } from './site-rules/works.js';

const DECISIONS: [string, Rule[][], Record<string, Example>][] = [
  ['templates', [SLOT_RULES, FURNITURE_RULES], TEMPLATE_EXAMPLES],
  ['indexes', [INDEX_RULES], INDEX_EXAMPLES],
  ['stories', [STORY_WITNESSES], STORY_EXAMPLES],
  ['tables of contents', [CONTENTS_WITNESSES], CONTENTS_EXAMPLES],
  ['joining', [JOIN_RULES], JOIN_EXAMPLES],
  ['holding back', [HOLD_RULES], HOLD_EXAMPLES],
  ['titles', [TITLE_RULES], TITLE_EXAMPLES],
  ['authors', [AUTHOR_RULES, OWNER_RULES, OTHERS_RULES], AUTHOR_EXAMPLES],
  ['summaries and dates', [SUMMARY_RULES, DATE_RULES], DETAIL_EXAMPLES],
  ['cuts', [OUTSIDE_RULES, END_RULES], CUT_EXAMPLES],
  ['doubts', [DOUBT_RULES], DOUBT_EXAMPLES],
];

async function without<Result>(rule: Rule, table: Rule[], read: () => Promise<Result>) {
  const at = table.indexOf(rule);
  table.splice(at, 1);
  try {
    return await read();
  } finally {
    table.splice(at, 0, rule);
  }
}

describe.each(DECISIONS)('the rules for %s', (_, tables, examples) => {
  const rules = tables.flatMap((table) => table.map((rule) => [rule.name, rule, table] as const));

  test('each have an example', () => {
    expect(Object.keys(examples).sort()).toEqual(rules.map(([name]) => name).sort());
  });

  test.each(rules)('%s is needed for its example', async (name, rule, table) => {
    const [fact, files, settings] = examples[name];
    expect(await factsOf(files, settings)).toContain(fact);
    // Without a table's last resort, the reader may have no answer at all.
    expect(await without(rule, table, () => factsOf(files, settings).catch(() => []))).not.toContain(fact);
  });
});
