import { hintFor } from '../model/hints.js';
import { type ProblemFilter, problemPages, type Severity } from '../store/ledger/problems.js';
import { readRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import { CSV_BYTE_ORDER_MARK, csvLine } from '../text/csv.js';

export async function* problemsCsv(
  session: Session,
  severity: Severity,
  filter: ProblemFilter,
): AsyncGenerator<string> {
  const { format } = (await readRun(session)).spec;
  yield CSV_BYTE_ORDER_MARK + csvLine(['path', 'url', 'code', 'message', 'hint', 'storyId', 'story', 'author']);
  for await (const page of problemPages(session, severity, filter)) {
    yield page
      .map(({ path, url, code, message, storyId, story, author }) =>
        csvLine([path, url, code, message, hintFor(code, format), String(storyId ?? ''), story ?? '', author ?? '']),
      )
      .join('');
  }
}
