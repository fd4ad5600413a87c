import type { Tag, TagNote } from '../../model/records.js';
import type { Row } from './tables/read-row.js';
import type { SiteTables } from './tables/site-tables.js';
import { html, name } from './tables/site-text.js';

type Values = Row['values'];

const LONGEST_CHAIN = 33;

/** The parents and descriptions of a story's categories and characters. */
export class TagNotes {
  private readonly categories: Map<string | undefined, Values>;
  private readonly characters: Map<string | undefined, Values>;
  private readonly described = new Set<string>();

  constructor(site: SiteTables) {
    this.categories = new Map(site.rows('categories').map(({ values }) => [values.catid, values]));
    // Before version 3 a story gives its characters by name.
    this.characters = new Map(
      site.rows('characters').flatMap(({ values }): [string | undefined, Values][] => [
        [values.charname ?? values.character, values],
        [values.charid, values],
      ]),
    );
  }

  of(categoryIds: string[], characterIds: string[]): TagNote[] | undefined {
    const notes = [
      ...categoryIds.flatMap((id) => {
        const chain = this.chain(id);
        return chain.map((step, at) => {
          const tag =
            at === chain.length - 1
              ? { kind: 'category', name: pathOf(chain) }
              : { kind: 'parent category', name: name(step.category) };
          return this.note(tag, chain.slice(0, at), step.description);
        });
      }),
      ...characterIds.flatMap((id) => {
        const row = this.characters.get(id);
        return row
          ? this.note({ kind: 'character', name: name(row.charname ?? row.character) }, this.chain(row.catid), row.bio)
          : [];
      }),
    ].filter(({ parent, description }) => parent ?? description);
    return notes.length > 0 ? notes : undefined;
  }

  /** A description may be long, so it is not repeated in the record of every story. */
  private note(tag: Tag, above: Values[], description: string | undefined): TagNote {
    const parent = pathOf(above) || undefined;
    const isNew = this.described.size < this.described.add([tag.kind, tag.name, parent].join('\n')).size;
    return { ...tag, parent, description: (isNew && html(description)) || undefined };
  }

  /** A category after its parents. */
  private chain(id: string | undefined): Values[] {
    const chain: Values[] = [];
    for (
      let step = this.categories.get(id);
      step && chain.length < LONGEST_CHAIN;
      step = this.categories.get(step.parentcatid)
    )
      chain.unshift(step);
    return chain;
  }
}

const pathOf = (chain: Values[]): string => chain.map((step) => name(step.category)).join(' > ');
