import { best } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import type { Listing } from '../links/listings.js';

/** A story in the making: its files in reading order, and every entry that speaks of it. */
export interface Work {
  parts: Part[];
  entries: Entry[];
  /** Its table of contents, if it has a page of its own. */
  contents?: Listing;
  /** Set where nothing but file names joined its parts. */
  isJoinedByName?: boolean;
}

/** The works of a site. Each file belongs to one. */
export class Works {
  private readonly byPath = new Map<string, Work>();

  of(path: string): Work | undefined {
    return this.byPath.get(path);
  }

  all(): Work[] {
    return [...new Set(this.byPath.values())];
  }

  /** The work of a file, which is begun if it has none. */
  hold(part: Part): Work {
    const work = this.byPath.get(part.target.path) ?? { parts: [part], entries: [] };
    this.byPath.set(part.target.path, work);
    return work;
  }

  /** Makes one work of these parts, in this order. Parts that were joined to them before stay behind them. */
  join(parts: Part[]): Work {
    const earlier = [...new Set(parts.map((part) => this.hold(part)))];
    const [only] = earlier;
    // A new entry for a few parts of a long work must not cost as much as the work is long.
    if (only && earlier.length === 1 && only.parts.length > 20 * parts.length) return only;
    const known = new Map(earlier.flatMap((work) => work.parts.map((part) => [part.target.path, part])));
    const given = new Map(parts.map((part) => [part.target.path, part]));
    const fullest = best(earlier, (work) => work.parts.length) as Work;
    const order =
      fullest.parts.length >= given.size
        ? [...fullest.parts.map(({ target }) => target.path), ...known.keys()]
        : [...given.keys(), ...known.keys()];
    const work: Work = {
      parts: [...new Set(order)].map((path) => {
        const [old, fresh] = [known.get(path) as Part, given.get(path)];
        return { target: old.target, title: old.title || (fresh?.title ?? ''), summary: old.summary ?? fresh?.summary };
      }),
      entries: earlier.flatMap(({ entries }) => entries),
      contents: earlier.find(({ contents }) => contents)?.contents,
    };
    for (const path of order) this.byPath.set(path, work);
    return work;
  }
}

export const filePart = (path: string): Part => ({ target: { kind: 'file', path }, title: '' });

export const firstPath = ({ parts }: Entry | Work): string => parts[0]?.target.path ?? '';
