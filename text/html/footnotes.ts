import { attribute } from './elements.js';

const ANCHOR = /<[a-z][a-z\d]*\s[^<>]{0,600}?\b(?:name|id)\s{0,9}=[^<>]{0,600}>/gi;
const LINK = /<a\s[^<>]{0,600}?#[^<>]{0,600}>/gi;

const fragmentOf = (address: string): string => {
  const fragment = address.includes('#') ? address.slice(address.indexOf('#') + 1) : '';
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
};

/** The places in a chapter that its own links lead to. Their ids are ours, so a writer's can never clash with a page's. */
export class Footnotes {
  private readonly ids = new Map<string, string>();
  private readonly placed = new Set<string>();

  /** `fragments` are the chapter's text and its notes, which link to each other. */
  constructor(prefix: string, fragments: string[]) {
    const linked = fragments.flatMap((html) => (/#[^\d]|#\d+["'>\s]/.test(html) && html.match(LINK)) || []);
    if (linked.length === 0) return;
    const wanted = new Set(linked.map((tag) => fragmentOf(attribute(tag, 'href'))));
    for (const tag of fragments.flatMap((html) => html.match(ANCHOR) ?? []))
      for (const name of [attribute(tag, 'name'), attribute(tag, 'id')])
        if (name && wanted.has(name) && !this.ids.has(name)) this.ids.set(name, `${prefix}-${this.ids.size + 1}`);
  }

  get isEmpty(): boolean {
    return this.ids.size === 0;
  }

  /** Where a link leads, if that is a place in the chapter. */
  target(address: string): string | undefined {
    const id = /^[a-z]+:/i.test(address) ? undefined : this.ids.get(fragmentOf(address));
    return id && `#${id}`;
  }

  /** The ids to write where a tag stands, each only once. */
  take(tag: string): string[] {
    const ids = [attribute(tag, 'name'), attribute(tag, 'id')].flatMap((name) => this.ids.get(name) ?? []);
    return ids.filter((id) => !this.placed.has(id) && this.placed.add(id));
  }

  /** Ids whose tags turned out to be in a comment or the like. A link to nothing would make a book invalid. */
  unplaced(): string[] {
    return [...this.ids.values()].filter((id) => !this.placed.has(id));
  }
}
