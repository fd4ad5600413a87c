// The library. Whatever is exported here is a promise to every later release.

export type { Archive } from './archive/archive.js';
export type { Cut, ParsedChapter } from './model/chapter.js';
export type { Failure } from './model/problems.js';
export type { ChapterRecord, IndexRecord } from './model/records.js';
export { status } from './operations/control.js';
export type { RunResult } from './operations/coordinator.js';
export { type MigrateOptions, type MigrateResult, migrate } from './operations/migrate.js';
export { type RetryOptions, retry } from './operations/retry.js';
export type { ServerOptions } from './servers/open-servers.js';
export type { Source, SourceContext } from './sources/source.js';
export type { Status } from './store/ledger/status.js';
export { FicferryError } from './support/errors.js';
