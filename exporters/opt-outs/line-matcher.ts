import type { StoredOptOut } from '../../store/ledger/opt-outs.js';
import { readPastPlaces, type TracedPlace } from '../../store/ledger/past-places.js';
import { readEntries } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { chaptersIn, homesOf } from '../../store/reading/chapter-homes.js';
import { otherPenNames, penNamesCalled, storiesBy, storiesNamed } from '../../store/reading/story-search.js';

/** What a line of an opt-out list leaves out. */
export interface LineMatch {
  storyIds: number[];
  /** Their chapters in other people's stories are withheld, and their names are not shown. */
  penNameIds: number[];
  /** Those of the pen names that the line does not name: they have the same user as one that it does. */
  otherPenNames: { id: number; name: string }[];
}

const KIND_AND_NAME = /^(story|author)(?:\s*:\s*|\s+)(.+)$/i;

const union = (...lists: number[][]): number[] => [...new Set(lists.flat())].sort((a, b) => a - b);

export const matchesNothing = ({ storyIds, penNameIds }: LineMatch): boolean =>
  storyIds.length + penNameIds.length === 0;

/** The name, id or address in a line. */
export const subjectOf = (line: string): string => KIND_AND_NAME.exec(line)?.[2] ?? line;

/** One spelling of a line, so that it can be removed however it is typed then. */
export const tidyLine = (line: string): string =>
  line.replace(/^(story|author)\s*:\s*/i, (_, kind: string) => `${kind.toLowerCase()}: `);

/** Finds what lines mean today, even those that were written before stories were joined, parted or credited anew. */
export class LineMatcher {
  private constructor(
    private readonly session: Session,
    readonly past: TracedPlace[],
  ) {}

  static async open(session: Session): Promise<LineMatcher> {
    return new LineMatcher(session, await readPastPlaces(session));
  }

  async match(line: string): Promise<LineMatch> {
    const [, kind = '', name = line] = KIND_AND_NAME.exec(line) ?? [];
    const [storyIds, penNameIds]: [number[], number[]] = [[], []];
    // A pen name may itself begin with "Story" or "#", so the whole line is tried too.
    for (const [what = '', as = ''] of kind ? [[name, kind], [line]] : [[line]]) {
      if (!/author/i.test(as)) storyIds.push(...(await this.storiesCalled(what)));
      if (!/story/i.test(as)) penNameIds.push(...(await penNamesCalled(this.session, what)));
    }
    return this.widened(storyIds, penNameIds);
  }

  /** What the line matches today, and wherever the texts that it matched before have gone. */
  async matchStored(stored: StoredOptOut): Promise<LineMatch> {
    const today = await this.match(stored.line);
    const homes = (await homesOf(this.session, stored.chapterIds)).map(({ storyId }) => storyId);
    const earlier = await this.widened([...stored.storyIds, ...homes], stored.penNameIds);
    return {
      ...today,
      storyIds: union(today.storyIds, earlier.storyIds),
      penNameIds: union(today.penNameIds, earlier.penNameIds),
    };
  }

  /** The opt-out with what its line matches today added to what it holds on to. */
  async pinned(stored: StoredOptOut): Promise<StoredOptOut> {
    const { storyIds, penNameIds } = await this.match(stored.line);
    const chapters = await chaptersIn(this.session, storyIds);
    return {
      line: stored.line,
      penNameIds: union(stored.penNameIds, penNameIds),
      chapterIds: union(stored.chapterIds, ...[...chapters.values()].map((all) => all.map(({ id }) => id))),
      storyIds: union(
        stored.storyIds,
        storyIds.filter((id) => !chapters.has(id)),
      ),
    };
  }

  /** A story means all that it held before the index or its reading parted it. One that is now empty means all that it ever held. */
  private async storiesCalled(name: string): Promise<number[]> {
    const named = await storiesNamed(this.session, name);
    const chapters = await chaptersIn(this.session, named);
    const isId = (id: number): boolean => String(id) === name;
    const heirs = this.past.filter(
      ({ storyId, isCorrected, url, storyUrl }) =>
        url === name ||
        storyUrl === name ||
        (named.includes(storyId) && (!chapters.has(storyId) || (isId(storyId) && !isCorrected))),
    );
    return [...named, ...heirs.map(({ storyIdNow }) => storyIdNow)];
  }

  private async widened(storyIds: number[], named: number[]): Promise<LineMatch> {
    if (named.length === 0) return { storyIds: union(storyIds), penNameIds: [], otherPenNames: [] };
    const others = await otherPenNames(this.session, named);
    const penNameIds = union(
      named,
      others.map(({ id }) => id),
    );
    const theirs = (await readEntries(this.session, 'story', await storiesBy(this.session, penNameIds))).filter(
      ({ entry: { authorId, coauthorIds, guestIds = [] } }) =>
        [authorId, ...coauthorIds].some((id) => penNameIds.includes(id) && !guestIds.includes(id)),
    );
    // A pen name that is left with no story was read otherwise, and its writer still means the same texts.
    const active = new Set(
      theirs.flatMap(({ entry }) => (entry.isEmptied ? [] : [entry.authorId, ...entry.coauthorIds])),
    );
    const recredited = this.past.filter(({ penNameId }) => penNameIds.includes(penNameId) && !active.has(penNameId));
    return {
      storyIds: union(
        storyIds,
        theirs.map(({ id }) => id),
        recredited.map(({ storyIdNow }) => storyIdNow),
      ),
      penNameIds,
      otherPenNames: others,
    };
  }
}
