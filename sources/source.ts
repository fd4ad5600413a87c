import type { Archive } from '../archive/archive.js';
import type { ParsedChapter } from '../model/chapter.js';
import type { Failure, Warning } from '../model/problems.js';
import type { Reasoning } from '../model/reasoning.js';
import type { ChapterRecord, IndexRecord } from '../model/records.js';
import type { Settings } from '../settings/settings.js';

export interface SourceContext {
  archive: Archive;
  settings: Settings;
  /** Bytes in any encoding as UTF-8 with LF line ends. Give `encoding` where the format itself says what it is. */
  decode(bytes: Buffer, encoding?: string): { utf8: Buffer; warnings: Warning[] };
  /** Aborted when the operator stops the command. Check it in any long stretch that yields no record. */
  signal?: AbortSignal;
  /** How many processes the operator allows on this host, if they have said. */
  workers?: number;
}

/** A format. It only parses: no database, no queue, and no reading except through `archive`. */
export interface Source {
  name: string;
  /** What `detect` looks for, shown when a folder matches no format. */
  looksFor: string;
  /** The keys that it reads from the settings' `options`. If given, any other is an error. */
  optionNames?: string[];
  detect(archive: Archive): boolean | Promise<boolean>;
  /** The archive's own folder, where that is not the top of the backup. Paths and records then start from there. */
  findRoot?(archive: Archive, settings: Settings): string;
  /** Whether a path may be a story's file. If the backup has none, its packed files are opened. */
  isStoryFile?(path: string): boolean;
  /** Chosen only when the backup shows no sign of another format. */
  isLastResort?: boolean;
  /** If `records` reads just these files and looks at no other, it is not called again until one of them changes. */
  indexFiles?(archive: Archive): string[];
  /** The index, in the same order on every reading, with each record after the ones that it names. */
  records(context: SourceContext): AsyncIterable<IndexRecord> | Iterable<IndexRecord>;
  /** For a format that guesses: how it came to read one file as it does. */
  explain?(path: string, context: SourceContext): Promise<Reasoning>;
  /**
   * One chapter from its file's bytes. It runs in a worker process, which has not called `records`.
   * The bytes, and those from `decode`, are written over after it returns, so it must keep none for later.
   */
  parse(bytes: Buffer, chapter: ChapterRecord, context: SourceContext): ParsedChapter | Failure;
}
