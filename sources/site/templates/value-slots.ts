import { best, shareOf, tally } from '../../../support/collections.js';
import { folded, type Line } from '../survey/line.js';
import { looksPersonal, mayBeName, splitNames } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isClosingWords, isTopic } from '../wording/words.js';
import type { Places, SitePlace } from './places.js';
import type { Page } from './templates.js';

/** Where the pages of one template have their values. */
export interface ValueSlots {
  title: SitePlace | undefined;
  /** A place under the title that holds the writer's name, with no "by" or label. */
  name: SitePlace | undefined;
}

/** One page's lines that are short enough to be a title, and those of them that its head or its markup calls one. */
export interface Opening {
  page: Page;
  lines: Line[];
  named: Line[];
}

const VOTE = { fewestPages: 3, forTitle: 0.5, forName: 0.8, leastVariety: 0.1 };

export const isName = (text: string): boolean =>
  mayBeName(text) &&
  !/\d/.test(text) &&
  !partName(text) &&
  !isTopic(text) &&
  !isClosingWords(text) &&
  !/[!?…:,]$|\p{Ll}{3}\.$/u.test(text) &&
  splitNames(text).every(looksPersonal);

export function findValueSlots(openings: Opening[], places: Places): ValueSlots {
  // A plain paragraph is no slot: the text is in the same place.
  const slotsOf = (page: Page, lines: Line[]): SitePlace[] =>
    lines.map((line) => places.of(page, line)).filter((place) => place.isNamed || /^h\d/.test(place.label));
  const elected = (votes: (SitePlace | undefined)[], share: number): SitePlace | undefined => {
    const [place, count = 0] = best(tally(votes.filter(Boolean)), ([, count]) => count) ?? [];
    return count >= Math.max(VOTE.fewestPages, share * openings.length) ? place : undefined;
  };
  const title = elected(
    openings.map(({ page, named }) => slotsOf(page, named)[0]),
    VOTE.forTitle,
  );
  const seconds = openings.map(({ page, lines }) => {
    const line =
      lines[
        Math.max(
          0,
          lines.findIndex((each) => places.of(page, each) === title),
        ) + 1
      ];
    return line && isName(line.text) ? { text: folded(line.text), place: slotsOf(page, [line])[0] } : undefined;
  });
  const names = seconds.flatMap((second) => second?.text ?? []);
  const counts = tally(names);
  // The lines are writers' names if some recur, as subtitles do not, and they vary, as a section's name does not.
  const areWriters = counts.size > 1 && shareOf(names, (name) => (counts.get(name) ?? 0) > 1) >= VOTE.leastVariety;
  return {
    title,
    name: areWriters
      ? elected(
          seconds.map((second) => second?.place),
          VOTE.forName,
        )
      : undefined,
  };
}
