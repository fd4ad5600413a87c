import type { Tag, TagNote } from '../../model/records.js';
import { entryPages, readEntries } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { ratingNotes, seriesNotes } from '../../store/reading/tag-details.js';
import { visibleText } from '../../text/html/plain-text.js';
import type { Redact } from '../selection.js';

export interface DoorsTag {
  /** The same for two tags only if the people who map them can take them for one. */
  key: string;
  kind: string;
  name: string;
  parent: string;
  /** Plain text, for a spreadsheet. */
  description: string;
}

const keyOf = ({ kind, name, parent = '' }: TagNote): string => [kind, name, parent].join('\n');

/** Gives each tag the parent and the description by which Open Doors' volunteers tell what it means. */
export class TagDescriber {
  private constructor(
    private readonly session: Session,
    private readonly descriptions: Map<string, string>,
    private readonly redact: Redact,
  ) {}

  static async open(session: Session, redact: Redact): Promise<TagDescriber> {
    const descriptions = new Map<string, string>();
    const learn = (notes: TagNote[]): void => {
      for (const note of notes) if (note.description) descriptions.set(keyOf(note), note.description);
    };
    learn(await ratingNotes(session));
    for await (const page of entryPages(session, 'story', 2000))
      learn(page.flatMap(({ entry }) => entry.tagNotes ?? []));
    return new TagDescriber(session, descriptions, redact);
  }

  /** A story's tags, each once. */
  async describe(storyId: number, tags: Tag[]): Promise<DoorsTag[]> {
    const [story] = await readEntries(this.session, 'story', [storyId]);
    const isInSeries = tags.some(({ kind }) => kind === 'series');
    const notes = [...(story?.entry.tagNotes ?? []), ...(isInSeries ? await seriesNotes(this.session, storyId) : [])];
    const described = tags.map((tag): DoorsTag => {
      const note: TagNote = notes.find(({ kind, name }) => kind === tag.kind && this.redact(name) === tag.name) ?? tag;
      const parent = this.redact(note.parent ?? '');
      return {
        key: keyOf(note),
        kind: tag.kind,
        name: parent && tag.name.startsWith(`${parent} > `) ? tag.name.slice(parent.length + 3) : tag.name,
        parent,
        description: this.redact(visibleText(note.description ?? this.descriptions.get(keyOf(note)) ?? '')),
      };
    });
    return [...new Map(described.map((tag) => [tag.key, tag])).values()];
  }
}
