// The library. Whatever is exported here is a promise to every later release.
export { FicferryError } from './errors.js';
export { status } from './producers/control.js';
export type { RunResult } from './producers/coordinator.js';
export { type MigrateOptions, migrate } from './producers/migrate.js';
export { type RetryOptions, retry } from './producers/retry.js';
export type { ServerOptions } from './servers/open-servers.js';
export type { Archive } from './sources/archive.js';
export type { ChapterRecord, Failure, IndexRecord, ParsedChapter, Source, SourceContext } from './sources/source.js';
export type { Status } from './store/status.js';
