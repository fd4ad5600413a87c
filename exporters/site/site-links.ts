import type { Session } from '../../store/mysql/connection.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import type { Destination } from '../old-links/destinations.js';
import { linkResolver, type ResolveLink } from '../old-links/resolver.js';
import { type FindLink, linkHook, newPlaceOf } from '../stories/story-links.js';
import { absoluteAddress, LIST_ROOT } from './addresses.js';
import type { Holdings } from './holdings.js';
import type { Series } from './series.js';

/** Turns links into the old site into links to this one's pages. */
export class SiteLinks {
  private loading: Promise<ResolveLink> | undefined;

  constructor(
    private readonly session: Session,
    private readonly baseUrl: string | undefined,
    private readonly holdings: Holdings,
    private readonly series: Map<number, Series>,
  ) {}

  readonly isShown = ({ kind, id, ordinal }: Destination): boolean => {
    if (kind === 'author') return this.holdings.authors.has(id);
    if (kind === 'series') return this.series.has(id);
    return ordinal <= (this.holdings.stories.get(id)?.chapters ?? 0);
  };

  /** Reads the old addresses, the first time. Many archives have no link that needs them. */
  async finder(): Promise<FindLink> {
    this.loading ??= linkResolver(this.session);
    const resolve = await this.loading;
    return (address, fromChapterId) => {
      const to = resolve(address, fromChapterId);
      if (!to) return to;
      if (!this.isShown(to)) return null;
      const place = newPlaceOf(to);
      return { ...place, fromBook: this.baseUrl && absoluteAddress(this.baseUrl, place.path) };
    };
  }

  /** For bios and the like, on a list's page. */
  async around(fragments: string[]): Promise<Surroundings> {
    const find = fragments.some((fragment) => /href/i.test(fragment)) && (await this.finder());
    return {
      isInPage: true,
      link: find ? linkHook(find, { chapterId: 0 }, ({ path }) => LIST_ROOT + path) : undefined,
    };
  }
}
