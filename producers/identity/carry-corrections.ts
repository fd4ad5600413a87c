import { type Correction, Corrections, type Fields, isMade, MADE } from '../../model/corrections.js';
import { groupBy } from '../../support/collections.js';
import { addRestrictions, correctedRestrictions } from '../corrections/restrictions.js';
import type { Descent } from './match-stories.js';
import type { Outline, RecordedOutline } from './outlines.js';

/** The new key of each record whose key changes, by its old key. */
export interface Rekeying {
  chapters: Map<string, { key: string; path: string }>;
  stories: Map<string, string>;
}

/**
 * When a story is parted, corrections of these fields go to every part. Those in `OF_THE_WHOLE` go to the main part
 * alone.
 */
const OF_EVERY_PART: Fields['story'][] = ['author', 'rating', 'language', 'tags', 'order'];
const OF_THE_WHOLE: Fields['story'][] = ['title', 'summary', 'completed'];

function rekeyed(earlier: Corrections, recorded: RecordedOutline, moves: Rekeying, descents: Descent[]): Corrections {
  const chapterKey = (key: string): string => moves.chapters.get(key)?.key ?? key;
  const storyKey = (key: string): string => moves.stories.get(key) ?? key;
  const heirs = new Map(descents.toReversed().map(({ from, to }) => [from.key, to.key]));
  const paths = new Map([...moves.chapters].map(([key, { path }]) => [recorded.chapters.get(key)?.path, path]));
  const carriedValue = ({ key, field, value }: Correction): string => {
    if (field === 'order') return JSON.stringify((JSON.parse(value) as string[]).map(chapterKey));
    if (field === 'story' || field === 'basis') return heirs.get(value) ?? storyKey(value);
    return field === 'path' ? (moves.chapters.get(key)?.path ?? value) : value;
  };
  return new Corrections(
    earlier.list().map((correction) => {
      const { scope, key, origin } = correction;
      return {
        ...correction,
        key: scope === 'chapter' ? chapterKey(key) : scope === 'story' ? storyKey(key) : key,
        value: carriedValue(correction),
        origin: {
          ...origin,
          rows: origin.rows.map((path) => paths.get(path) ?? path),
          positions: origin.positions?.map(([chapter, position]) => [chapterKey(chapter), position]),
        },
      };
    }),
  );
}

/**
 * Copies the corrections of a story that was joined or parted to the stories that now have its chapters, its heirs. One
 * that conflicts with an heir's own stays on the old story, and is reported as unused.
 */
function carryToHeirs(next: Corrections, descents: Descent[], { stories }: Rekeying): void {
  const [byFrom, byTo] = [groupBy(descents, ({ from }) => from), groupBy(descents, ({ to }) => to)];
  const carried: Correction[] = [];
  for (const descent of descents.filter(({ keepsId }) => !keepsId)) {
    const { from, to, chapters } = descent;
    const key = stories.get(from.key) ?? from.key;
    const [firstHeir, firstSource] = [byFrom.get(from)?.[0], byTo.get(to)?.[0]];
    const spend = (correction: Correction | undefined): void => {
      if (correction && !firstHeir?.keepsId) carried.push(correction);
    };
    addRestrictions(next, to.key, correctedRestrictions(next, key), chapters[0]?.[0].path ?? '');
    spend(next.get('story', key, 'restrictions'));
    // An heir that the source knows by a key of its own, such as a row's number, is an old story that has gained a
    // chapter. It keeps its own values.
    if (chapters.length === 0 || firstSource?.hasOwnKey) continue;
    for (const field of [...OF_EVERY_PART, ...(firstHeir === descent ? OF_THE_WHOLE : [])]) {
      const correction = next.get('story', key, field);
      if (!correction) continue;
      const [[page] = [], another] = chapters;
      if (field === 'title' && firstSource !== descent && page && !another) {
        // A one-page story has become a chapter of a longer one, so its corrected title becomes the chapter's.
        if (next.get('chapter', page.key, 'title')) continue;
        next.set({ ...correction, scope: 'chapter', key: page.key, field });
      } else if (!next.get('story', to.key, field)) next.set({ ...correction, key: to.key });
      else if (next.value('story', to.key, field) !== correction.value) continue;
      spend(correction);
    }
  }
  for (const correction of carried) next.remove(correction);
}

/**
 * Keeps the operator's credits when a pen name leaves the index. If a correction had renamed that pen name or given it
 * stories, those stories go to one with the same name, which is made if need be.
 */
function keepCredits(next: Corrections, recorded: RecordedOutline, listed: Outline, descents: Descent[]): void {
  const keysByName = new Map([...listed.authors.values()].map(({ key, name }) => [name, key]));
  const isGone = (key: string): boolean => !isMade(key) && !listed.authors.has(key) && recorded.authors.has(key);
  function standIn(key: string, { origin }: Correction): string {
    const { name = '', email } = recorded.authors.get(key) ?? {};
    const other = keysByName.get(name) ?? MADE + name;
    if (email && (isMade(other) || next.get('author', key, 'email')) && !next.get('author', other, 'email'))
      next.set({ scope: 'author', key: other, field: 'email', value: email, origin });
    return other;
  }
  const credited = descents.filter(({ from, chapters }) => chapters.length > 0 && isGone(from.authorKey));
  const replaced = new Set<string>();
  for (const [key, theirs] of groupBy(credited, ({ from }) => from.authorKey)) {
    const renaming = next.get('author', key, 'name');
    // If the pen name's stories now have several writers, it was really a magazine's or a site's name, and the new
    // credits are the better ones.
    if (!renaming || new Set(theirs.map(({ to }) => to.authorKey)).size > 1) continue;
    const value = standIn(key, renaming);
    for (const { to } of theirs)
      if (value !== to.authorKey && !next.get('story', to.key, 'author'))
        next.set({ scope: 'story', key: to.key, field: 'author', value, origin: renaming.origin });
    replaced.add(key);
  }
  for (const correction of next.list('story'))
    if (correction.field === 'author' && isGone(correction.value)) {
      next.set({ ...correction, value: standIn(correction.value, correction) });
      replaced.add(correction.value);
    }
  for (const correction of next.list('author')) if (replaced.has(correction.key)) next.remove(correction);
}

/**
 * A chapter that was moved to a story which has left the index goes back to its own, and takes its restrictions there.
 */
function restrictHomecomers(next: Corrections, listed: Outline): void {
  for (const { key, field, value } of next.list('chapter')) {
    const chapter = field === 'story' && !isMade(value) && !listed.stories.has(value) && listed.chapters.get(key);
    if (chapter) addRestrictions(next, chapter.story.key, correctedRestrictions(next, value), chapter.path);
  }
}

/** Moves each correction to the record that now has the text that it was made for. */
export function carryCorrections(
  earlier: Corrections,
  { recorded, listed }: { recorded: RecordedOutline; listed: Outline },
  moves: Rekeying,
  descents: Descent[],
): Corrections {
  if (earlier.isEmpty) return earlier;
  const next = rekeyed(earlier, recorded, moves, descents);
  carryToHeirs(next, descents, moves);
  restrictHomecomers(next, listed);
  keepCredits(next, recorded, listed, descents);
  return next;
}
