import { best } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import type { Listing } from '../links/listings.js';
import type { Rule, Verdict } from '../rules.js';

/** A story in the making: its files in reading order, and every entry that speaks of it. */
export interface Work {
  parts: Part[];
  entries: Entry[];
  /** Its table of contents, and how sure it is that the listing is one. */
  contents?: Listing;
  verdict?: Verdict;
  /** The rules that joined its parts. */
  joinedBy: Rule[];
  /** Why it may be wrong that these parts are one story, or are in this order. */
  doubt?: string;
}

/** Stories that one page gathers under a name. */
export interface Series {
  listing: Listing;
  /** The entries that lead to its page. */
  parents: Entry[];
  paths: string[];
  verdict: Verdict;
}

/** Parts that are already in one work, over this many times as long, are not joined again: it would only cost time. */
const FAR_LONGER = 20;

/** The works of a site. Each file belongs to one. */
export class Works {
  private readonly byPath = new Map<string, Work>();

  of(path: string): Work | undefined {
    return this.byPath.get(path);
  }

  all(): Work[] {
    return [...new Set(this.byPath.values())];
  }

  /** The work that a file belongs to. A new one is made if there is none. */
  hold(part: Part): Work {
    const work = this.byPath.get(part.target.path) ?? { parts: [part], entries: [], joinedBy: [] };
    this.byPath.set(part.target.path, work);
    return work;
  }

  /** Makes one work of these parts, in this order. A longer work that has some of them keeps its own order. */
  join(parts: Part[], rule: Rule): Work {
    const earlier = [...new Set(parts.map((part) => this.hold(part)))];
    const fullest = best(earlier, (work) => work.parts.length) as Work;
    if (earlier.length === 1 && fullest.parts.length > FAR_LONGER * parts.length) return fullest;
    const known = new Map(earlier.flatMap((work) => work.parts.map((part) => [part.target.path, part])));
    const given = new Map(parts.map((part) => [part.target.path, part]));
    const order = [...(fullest.parts.length >= given.size ? pathsOf(fullest) : given.keys()), ...known.keys()];
    const { contents, verdict } = earlier.find((work) => work.contents) ?? {};
    const work: Work = {
      parts: [...new Set(order)].map((path) => {
        const [old, fresh] = [known.get(path) as Part, given.get(path)];
        return { target: old.target, title: old.title || (fresh?.title ?? ''), summary: old.summary ?? fresh?.summary };
      }),
      entries: earlier.flatMap(({ entries }) => entries),
      contents,
      verdict,
      joinedBy: [...new Set([...earlier.flatMap(({ joinedBy }) => joinedBy), ...(earlier.length > 1 ? [rule] : [])])],
      doubt: earlier.find(({ doubt }) => doubt)?.doubt,
    };
    for (const path of order) this.byPath.set(path, work);
    return work;
  }
}

export const filePart = (path: string): Part => ({ target: { kind: 'file', path }, title: '' });
export const pathsOf = ({ parts }: Entry | Work): string[] => parts.map(({ target }) => target.path);
export const firstPath = ({ parts }: Entry | Work): string => parts[0]?.target.path ?? '';

/** Whether an index gives it as a work, and not only as the newest chapters of one. */
export const isListed = ({ entries }: Work): boolean => entries.some(({ isOfLaterParts }) => !isOfLaterParts);
