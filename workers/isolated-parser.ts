import { type ChildProcess, fork } from 'node:child_process';
import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { builtFile } from '../support/built-file.js';
import { FicferryError } from '../support/errors.js';
import type { Digest, ParseReply, ParseRequest } from './parser-process.js';

const DEATHS_TO_BLAME_A_FILE = 3;
/** Parsing takes well under a second a megabyte, so a process silent for this long is stuck. */
export const STUCK_MS = 60_000;

/** Parses in a child process, so that a file which brings the process down is found, and harms no other. */
export class IsolatedParser {
  private child: ChildProcess | undefined;
  private isClosed = false;

  constructor(
    private readonly spec: SourceSpec,
    private readonly hashesBodies: boolean,
  ) {}

  /** One result for each chapter, in order. One call at a time. */
  async parse(chapters: ChapterRecord[]): Promise<Digest[]> {
    for (let deaths = 0; deaths < (chapters.length > 1 ? 1 : DEATHS_TO_BLAME_A_FILE); deaths++) {
      const reply = await this.ask({ spec: this.spec, chapters, hashesBodies: this.hashesBodies });
      if (this.isClosed) throw new DOMException('The parser was closed.', 'AbortError');
      if (reply && 'error' in reply) throw new FicferryError(reply.error);
      if (reply) return reply.digests;
    }
    if (chapters.length <= 1) {
      return [
        { failure: 'crashed', message: `Reading this file crashed or hung a process ${DEATHS_TO_BLAME_A_FILE} times.` },
      ];
    }
    const digests: Digest[] = [];
    for (const chapter of chapters) digests.push(...(await this.parse([chapter])));
    return digests;
  }

  close(): void {
    this.isClosed = true;
    this.child?.kill('SIGKILL');
  }

  /** Undefined if the process died first. */
  private ask(request: ParseRequest): Promise<ParseReply | undefined> {
    if (this.isClosed) return Promise.resolve(undefined);
    if (!this.child?.connected)
      this.child = fork(builtFile('workers/parser-process.js'), {
        execArgv: [],
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      });
    const { child } = this;
    return new Promise((resolve, reject) => {
      const watchdog = setTimeout(() => child.kill('SIGKILL'), STUCK_MS);
      const finish = (reply?: ParseReply): void => {
        clearTimeout(watchdog);
        child.removeAllListeners();
        resolve(reply);
      };
      child
        .once('message', finish)
        .once('disconnect', () => finish())
        .once('error', reject);
      child.send(request, () => {});
    });
  }
}
