import { isReadable } from '../../archive/kinds/kind.js';
import { type Identified, ofKind } from '../../model/entries.js';
import type { Fate } from '../../model/fates.js';
import { isFailure } from '../../model/problems.js';
import type { Accountant } from '../../producers/accountant.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { sum } from '../../support/collections.js';
import { hasLink, lengthOf, linesOf, openingOf } from '../../workers/page-words.js';
import { lackingFrom } from '../../workers/unstored-text.js';
import { Claims } from '../account/claims.js';
import { type InventoryEntry, inventoryOf, isPassedOverPage } from '../account/inventory.js';
import type { Findings } from './findings.js';

/** A page that was not migrated, and that has a story's worth of prose which is stored nowhere. */
export interface UncheckedPage {
  path: string;
  words: number;
  fate: Fate;
  reason: string;
}

export interface PassedOver {
  /** Pages on disk that are neither chapters nor indexes. They are for the operator to judge, and are not differences. */
  unlisted: string[];
  unchecked: UncheckedPage[];
  /** How many files have the fate `unread`, such as documents and exports of other programs. */
  unread: number;
}

/** A drabble, where no reader has judged the page; a short chapter, where one took it for an index or the site's own. */
const STORY_WORDS = { unjudged: 80, judged: 200 };
/** A shorter line with a link in it is an index's entry, and ends a stretch of prose. */
const WORDS_OF_A_LINKED_PARAGRAPH = 80;
const OPENING_BITS = 2 ** 28;

/** Checks the pages that no chapter was made of, without asking the reader that passed them over. */
export class PassedOverCheck {
  private readonly claims: Claims;
  /** A bit for each line that a loaded page or a summary has, by how the line begins. */
  private readonly openings = new Uint8Array(OPENING_BITS / 8);

  constructor(private readonly opened: OpenedSource) {
    this.claims = new Claims(opened);
  }

  noteRecords(records: Identified[]): void {
    for (const { entry } of ofKind(records, 'chapter')) this.claims.noteChapter(entry, { storyId: entry.storyId });
    if (!this.opened.source.isLastResort) return;
    for (const { entry } of records)
      for (const html of [(entry as { summary?: string }).summary, (entry as { notes?: string }).notes])
        if (html) this.noteOpenings(linesOf(html).map(openingOf));
  }

  noteOpenings(openings: number[]): void {
    for (const opening of openings) {
      const bit = opening % OPENING_BITS;
      this.openings[bit >> 3] = (this.openings[bit >> 3] as number) | (1 << (bit & 7));
    }
  }

  async report(accountant: Accountant, findings: Findings): Promise<PassedOver> {
    const isSite = Boolean(this.opened.source.isLastResort);
    this.claims.noteIndexes(accountant.account().read.indexes);
    this.claims.noteFates(accountant.fates);
    const result: PassedOver = { unlisted: [], unchecked: [], unread: 0 };
    for await (const entry of inventoryOf(this.claims)) {
      const { fate, reason, kind, inArchive: path } = entry;
      const isPage = isPassedOverPage(entry, isSite);
      if (fate === 'unread') result.unread++;
      if (path === undefined) continue;
      if (isPage && fate !== 'index') result.unlisted.push(path);
      // A site's page is skipped only on the operator's word. Any other claim of a reader is what is being checked.
      if (!isPage || (isSite && fate === 'skipped') || (kind && !isReadable(kind))) continue;
      const words = this.unstoredProse(path, entry);
      if (words < (fate === 'unread' ? STORY_WORDS.unjudged : STORY_WORDS.judged)) continue;
      result.unchecked.push({ path, words, fate, reason });
      // A source that gives reasons for the pages that it passes over, and has none for this one, has lost it.
      if (kind && (isSite || accountant.fates.length > 0))
        findings.add({
          path,
          code: 'page-dropped',
          message: `It has ${words} words of prose, and its reader neither loaded it nor said why not.`,
        });
    }
    result.unlisted.sort();
    result.unchecked.sort((a, b) => b.words - a.words);
    return result;
  }

  private textOf(path: string): string {
    const file = this.opened.archive.readFile(path, this.opened.settings.limits.fileBytes);
    return isFailure(file) ? '' : this.opened.decode(file.bytes).utf8.toString();
  }

  private isStored(line: string): boolean {
    const bit = openingOf(line) % OPENING_BITS;
    return (((this.openings[bit >> 3] as number) >> (bit & 7)) & 1) === 1;
  }

  /** The words in the longest stretch of a page that has no entry of an index, less those that are stored. */
  private unstoredProse(path: string, { copyOf }: InventoryEntry): number {
    const page = this.textOf(path);
    let [longest, stretch] = [0, 0];
    for (const line of linesOf(page)) {
      const isLinked = hasLink(line);
      if (!isLinked && this.isStored(line)) continue;
      const words = lengthOf(line);
      if (isLinked && words < WORDS_OF_A_LINKED_PARAGRAPH) stretch = 0;
      else if (!isLinked || !this.isStored(line)) stretch += words;
      longest = Math.max(longest, Math.round(stretch));
    }
    if (!copyOf || longest < STORY_WORDS.judged) return longest;
    // A copy may break its lines elsewhere.
    return Math.min(
      longest,
      sum(lackingFrom(page, [this.textOf(copyOf)]), ({ lacking }) => lacking.length),
    );
  }
}
