import type { Tag } from '../../model/records.js';
import type { StoryDetails } from '../../store/reading/story-details.js';
import { addTo } from '../../support/collections.js';
import { titleOf } from '../stories/story-markup.js';
import { titleKey } from './alphabet.js';
import { card, listedTags, nameOf, updatedOn, wordCount } from './cards.js';

/** What is kept of each story while the site is written: enough for the lists, and small at 50,000 stories. */
export interface Listing {
  id: number;
  title: string;
  titleKey: string;
  /** Days, or empty. */
  published: string;
  updated: string;
  chapters: number;
  words: number;
  card: Buffer;
}

export interface Shelf<Label> {
  label: Label;
  stories: Listing[];
}

/** Everything that the site shows. A story, an author or a tag that is not here is on no page. */
export class Holdings {
  readonly stories = new Map<number, Listing>();
  readonly authors = new Map<number, Shelf<string>>();
  readonly tags = new Map<string, Shelf<Tag>>();
  readonly ratings = new Map<string, Listing[]>();
  readonly houses = new Map<string, Listing[]>();

  /** `summary` is plain text. */
  add(story: StoryDetails, summary: string): void {
    const title = titleOf(story);
    const listing = {
      id: story.id,
      title,
      titleKey: titleKey(title, story.language),
      published: story.published?.slice(0, 10) ?? '',
      updated: updatedOn(story),
      chapters: story.chapters.length,
      words: wordCount(story),
      card: Buffer.from(card(story, summary).text),
    };
    const shelve = <Key, Label>(shelves: Map<Key, Shelf<Label>>, key: Key, label: Label): void => {
      const shelf = shelves.get(key) ?? { label, stories: [] };
      if (shelf.stories.at(-1) !== listing) shelf.stories.push(listing);
      shelves.set(key, shelf);
    };
    this.stories.set(story.id, listing);
    for (const author of story.authors) shelve(this.authors, author.id, nameOf(author));
    for (const { kind, name } of listedTags(story)) shelve(this.tags, `${kind}\n${name}`, { kind, name });
    addTo(this.ratings, story.rating, listing);
    addTo(this.houses, story.house, listing);
  }
}
