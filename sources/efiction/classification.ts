import type { RatingRecord, StoryRecord, Tag } from '../../model/records.js';
import type { TableName } from './tables/layouts.js';
import type { Row } from './tables/read-row.js';
import type { SiteTables } from './tables/site-tables.js';
import { html, integer, listItems, name } from './tables/site-text.js';
import { TagNotes } from './tag-notes.js';

const LONGEST_CATEGORY_CHAIN = 32;
const CATEGORY_STEP = ' > ';
/** The bits of a rating's `ratingwarning`. */
const RESTRICTIONS = [
  [4, 'members-only'],
  [2, 'age-check'],
  [1, 'warning'],
] as const;
const MOST_COMMAS_IN_A_NAME = 4;

/** What a story's ids and names for categories, characters, classes and rating stand for. */
export class Classification {
  private readonly tags = new Map<TableName, Map<string, Tag>>();
  private readonly namesWithCommas = new Map<string, string>();
  private readonly parents: Map<string, string>;
  private readonly notes: TagNotes;

  constructor(private readonly site: SiteTables) {
    const kinds = new Map(
      site
        .rows('classtypes')
        .map(({ values }) => [values.classtype_id, kindOf(name(values.classtype_name), name(values.classtype_title))]),
    );
    this.index('categories', 'catid', (values) => ({ kind: 'category', name: name(values.category) }));
    this.index('characters', 'charid', (values) => ({
      kind: 'character',
      name: name(values.charname ?? values.character),
    }));
    this.index('classes', 'class_id', (values) => ({
      kind: kinds.get(values.class_type) ?? 'class',
      name: name(values.class_name),
    }));
    this.index('challenges', 'chalid', (values) => ({ kind: 'challenge', name: name(values.title) }));
    this.index('genres', 'gid', (values) => ({ kind: 'genre', name: name(values.genre) }));
    this.index('warnings', 'wid', (values) => ({ kind: 'warning', name: name(values.warning) }));
    this.index('ratings', 'rid', (values) => ({ kind: 'rating', name: name(values.rating) }));
    this.parents = new Map(site.rows('categories').map(({ values }) => [values.catid ?? '', values.parentcatid ?? '']));
    this.notes = new TagNotes(site);
  }

  ratings(): RatingRecord[] {
    const records = this.site.rows('ratings').map(({ values }): RatingRecord => {
      const code = name(values.rating);
      return {
        kind: 'rating',
        code,
        description: html(values.warningtext) || code,
        order: Math.min(integer(values.rid), 10_000),
      };
    });
    return records.filter(({ code }) => code !== '');
  }

  /** `onMissing` is told of each id that names nothing. */
  of({ values }: Row, onMissing: (what: string) => void): Pick<StoryRecord, 'rating' | 'genres' | 'tags' | 'tagNotes'> {
    // Before version 3 these columns hold names, and an upgrade may have left some. A name can be a number: "18".
    const holdsNames = values.classes === undefined;
    const resolve = (table: TableName, kind: string, items: string[]): Tag[] =>
      items.flatMap((item) => {
        const known = this.tags.get(table);
        const isKnownName = (): boolean => [...(known?.values() ?? [])].some((tag) => tag.name === item);
        const isName = !/^-?\d+$/.test(item) || ((holdsNames || !known?.has(item)) && isKnownName());
        const tag = isName ? { kind, name: name(item) } : known?.get(item);
        if (!tag && item !== '-1') onMissing(`${kind} ${item}`);
        return tag ?? [];
      });
    const categoryIds = listItems(values.catid);
    const rating = resolve('ratings', 'rating', this.items(values.rid))[0]?.name;
    const all = [
      ...categoryIds.flatMap((id) =>
        resolve('categories', 'category', [id]).map((tag) => ({
          ...tag,
          name: [...this.ancestors(id).reverse(), tag].map((step) => step.name).join(CATEGORY_STEP),
        })),
      ),
      ...categoryIds.flatMap((id) => this.ancestors(id)),
      ...resolve('characters', 'character', this.items(values.charid)),
      ...resolve('classes', 'class', listItems(values.classes)),
      ...resolve('genres', 'genre', this.items(values.gid)),
      ...resolve('warnings', 'warning', this.items(values.wid)),
      ...listItems(values.challenges).flatMap((id) => this.tags.get('challenges')?.get(id) ?? []),
      ...this.restrictions(rating, values.rid),
    ];
    const tags = [
      ...new Map(all.filter((tag) => tag.name !== '').map((tag) => [`${tag.kind}\0${tag.name}`, tag])).values(),
    ];
    return {
      rating,
      genres: tags.filter(({ kind }) => kind === 'genre').map((tag) => tag.name),
      tags: tags.filter(({ kind }) => kind !== 'genre'),
      tagNotes: this.notes.of(categoryIds, this.items(values.charid)),
    };
  }

  /** Of several ratings with one name, the one whose id the story gives. */
  private restrictions(rating: string | undefined, typed = ''): Tag[] {
    const rows = this.site
      .rows('ratings')
      .map(({ values }) => values)
      .filter((values) => name(values.rating) === rating);
    const row = rows.find(({ rid }) => rid === typed.trim()) ?? rows[0];
    return RESTRICTIONS.flatMap(([bit, restriction]) =>
      integer(row?.ratingwarning) & bit ? { kind: 'restriction', name: restriction } : [],
    );
  }

  private index(table: TableName, id: string, tagOf: (values: Row['values']) => Tag): void {
    const tags = new Map(this.site.rows(table).map(({ values }) => [values[id] ?? '', tagOf(values)]));
    this.tags.set(table, tags);
    for (const tag of tags.values())
      if (tag.name.includes(',')) this.namesWithCommas.set(listItems(tag.name).join(), tag.name);
  }

  /** A comma list, in which a known name may itself have commas. */
  private items(list: string | undefined): string[] {
    const parts = listItems(list);
    const items: string[] = [];
    for (let at = 0; at < parts.length; ) {
      const whole = (count: number): string | undefined =>
        this.namesWithCommas.get(name(parts.slice(at, at + count).join()));
      let count = Math.min(parts.length - at, MOST_COMMAS_IN_A_NAME + 1);
      while (count > 1 && !whole(count)) count--;
      items.push(whole(count) ?? parts[at] ?? '');
      at += count;
    }
    return items;
  }

  private ancestors(categoryId: string): Tag[] {
    const found: Tag[] = [];
    for (
      let id = this.parents.get(categoryId);
      id !== undefined && found.length < LONGEST_CATEGORY_CHAIN;
      id = this.parents.get(id)
    ) {
      const category = this.tags.get('categories')?.get(id);
      if (category) found.push({ kind: 'parent category', name: category.name });
    }
    return found;
  }
}

/** By the title that the site showed; but its own two types are known by either name. */
function kindOf(typeName: string, title: string): string {
  const builtIn = [typeName, title].map((text) => /^(genre|warning)s?$/i.exec(text)?.[1]).find(Boolean);
  return (builtIn ?? (title || typeName || 'class')).toLowerCase();
}
