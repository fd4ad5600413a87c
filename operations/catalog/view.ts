import type { ChapterFacts } from '../../model/chapter.js';
import type { AuthorRecord, ChapterRecord, StoryRecord } from '../../model/records.js';
import type { Works } from '../../producers/corrections/held-index.js';
import type { Settings } from '../../settings/settings.js';
import { LANGUAGE } from '../../store/target/lookup-values.js';
import { groupBy } from '../../support/collections.js';
import { mergeStory } from '../../workers/merge-story.js';
import { Vocabulary } from '../../workers/vocabulary.js';
import { shown, storyCell, summaryCell, tagsCell } from './cells.js';
import type { StoryColumn } from './columns.js';

export type StoryCells = Record<StoryColumn | 'story' | 'email', string>;

/** Things that share a name, told apart as `name`, `name (2)` and so on. */
function numbered<Item>(items: Iterable<Item>, nameOf: (item: Item) => string): [string, Item][] {
  return [...groupBy(items, nameOf)].flatMap(([name, same]) =>
    same.map((item, at): [string, Item] => [at === 0 ? name : `${name} (${at + 1})`, item]),
  );
}

/** Shows an index as the catalog's cells. The index may be the archive's own, a corrected one, or the ledger's. */
export class CatalogView {
  readonly vocabulary: Vocabulary;
  readonly byPath: Map<string, ChapterRecord>;
  readonly namesakes: Map<string, AuthorRecord[]>;
  private readonly cells = new Map<string, StoryCells>();

  constructor(
    readonly works: Works,
    private readonly settings: Settings,
    private readonly factsOf: (chapter: ChapterRecord) => ChapterFacts | undefined,
  ) {
    this.vocabulary = new Vocabulary(settings);
    this.byPath = new Map(numbered(works.chapters.values(), ({ path }) => shown(path)));
    this.namesakes = groupBy(works.authors.values(), ({ name }) => shown(name));
  }

  story(key: string): StoryCells | undefined {
    const story = this.works.stories.get(key);
    if (story && !this.cells.has(key)) this.cells.set(key, this.cellsOf(story, this.works.members.get(key) ?? []));
    return this.cells.get(key);
  }

  cellsOf(story: StoryRecord, members: ChapterRecord[]): StoryCells {
    const chapters = members
      .filter(({ isSkipped }) => !isSkipped)
      .map((chapter, id) => ({
        id,
        entry: { ...chapter, storyId: 0, authorId: undefined },
        isListed: true,
        isDirty: false,
        facts: this.factsOf(chapter),
      }));
    const { rating, language } = mergeStory(story, chapters, this.vocabulary, this.settings.language).merged;
    const author = this.works.authors.get(story.authorKey);
    return {
      story: storyCell(story.key),
      title: shown(story.title),
      author: shown(author?.name),
      summary: summaryCell(story.summary),
      rating: shown(rating),
      completed: story.isCompleted ? 'yes' : 'no',
      language: language === LANGUAGE ? 'en' : language,
      tags: tagsCell(story.tags),
      email: shown(author?.email),
    };
  }
}
