import type { ExplainedValue, Finding, Reasoning } from '../../model/reasoning.js';
import { plural } from '../../text/terminal.js';
import type { Reading } from './read-site.js';
import type { Rule, Verdict } from './rules.js';
import type { Page } from './templates/templates.js';
import { type Candidate, type Decision, sourceOf } from './values/decide.js';
import type { Story } from './values/describe.js';
import { pathsOf } from './works/works.js';

const ROLES = { story: 'a story', index: 'an index', other: 'no story', excluded: 'left out' };
const MOST_INDEXES = 5;

const named = ({ reason, name }: Rule): string => `${reason} [${name}]`;

const witnesses = ({ heard }: Verdict): string[] =>
  heard.map((rule) => `  ${rule.weight > 0 ? 'For' : 'Against'} (${Math.abs(rule.weight)}): ${named(rule)}`);

const finding = (candidate: Candidate): Finding => ({
  value: candidate.value,
  source: sourceOf(candidate),
  rule: candidate.rule.name,
  weight: Number(candidate.weight.toFixed(2)),
});

const explained = (decision: Decision | undefined): ExplainedValue | undefined =>
  decision && { ...finding(decision), rivals: decision.rivals.map(finding) };

function pageSteps({ path, template, slot }: Page, { roles, verdicts }: Reading): string[] {
  const role = roles.get(path);
  const lists = [...verdicts].filter(([listing]) => listing.path === path);
  return [
    `Its template is that of ${template.like}, which has ${plural(template.pages.length, 'page')}.`,
    ...(slot ? [`Its text is in the element ${slot.place}, since ${named(slot.rule)}.`] : []),
    ...(role ? [`It is ${ROLES[role.is]}, since ${role.reason}.`] : []),
    ...(role?.verdict ? witnesses(role.verdict) : []),
    ...lists.flatMap(([, verdict]) => ['Whether its list is the contents of one story:', ...witnesses(verdict)]),
  ];
}

function placeSteps(path: string, story: Story): string[] {
  const { parts, contents, joinedBy, entries, heldBack } = story;
  const at = pathsOf(story).indexOf(path);
  const indexes = [...new Set(entries.map(({ listing }) => listing.path))];
  const place =
    at < 0 ? `the contents of a story in ${plural(parts.length, 'part')}` : `part ${at + 1} of ${parts.length}`;
  return [
    at >= 0 && parts.length === 1 ? 'It is a whole story: nothing joins it to another page.' : `It is ${place}.`,
    ...joinedBy.map((rule) => `The parts are one story, in this order, since ${named(rule)}.`),
    ...(contents && at >= 0 ? [`The table of contents is on ${contents.path}.`] : []),
    indexes.length === 0
      ? 'No index has an entry for the story.'
      : `The story is listed on ${indexes.slice(0, MOST_INDEXES).join(', ')}${indexes.length > MOST_INDEXES ? ', …' : ''}.`,
    ...(heldBack ? [`It is held back. ${heldBack}`] : []),
  ];
}

/** What each stage decided about one file, with the rules' names in brackets. */
export function reasoningOn(path: string, reading: Reading): Reasoning {
  const page = reading.site.pages.get(path);
  const story =
    reading.stories.find((each) => pathsOf(each).includes(path)) ??
    reading.stories.find(({ contents }) => contents?.path === path);
  return {
    steps: [...(page ? pageSteps(page, reading) : []), ...(story ? placeSteps(path, story) : [])],
    values: {
      title: explained(story?.title),
      author: explained(story?.author),
      summary: explained(story?.summary),
      date: explained(story?.date),
    },
  };
}
