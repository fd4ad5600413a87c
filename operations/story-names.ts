import type { Identified } from '../model/entries.js';
import type { ProblemStory } from '../store/ledger/problems.js';

/** Names stories and their authors where there is no database to ask. */
export class StoryNames {
  private readonly authors = new Map<number, string>();
  private readonly stories = new Map<number, ProblemStory>();

  note(records: Identified[]): void {
    for (const { id, entry } of records) {
      if (entry.kind === 'author') this.authors.set(id, entry.name);
      if (entry.kind === 'story')
        this.stories.set(id, { storyId: id, story: entry.title, author: this.authors.get(entry.authorId) ?? null });
    }
  }

  of(storyId: number): ProblemStory {
    return this.stories.get(storyId) ?? { storyId: null, story: null, author: null };
  }
}
