import { problemsCsv } from '../../exporters/problems-csv.js';
import { hintFor } from '../../model/hints.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import {
  type CodeCount,
  countProblems,
  findItems,
  type Problem,
  type ProblemFilter,
  type ProblemStory,
  problemPages,
  publicProblem,
  readItems,
  type Severity,
} from '../../store/ledger/problems.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { inPieces } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { grouped, plural, printableJson } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';

export function groupHeading({ code, count }: CodeCount, severity: Severity, format: string): string[] {
  const hint = hintFor(code, format);
  return [`${code}: ${plural(count, severity)}`, ...(hint ? [`  Hint: ${hint}`] : [])];
}

export function problemLines({
  path,
  message,
  storyId,
  story,
  author,
}: Pick<Problem, 'path' | 'message'> & Partial<ProblemStory>): string[] {
  const link = storyId ? `; /r/${storyId} in the dashboard` : '';
  const work = typeof story === 'string' ? [`      In ${quoted(story)} by ${author}${link}`] : [];
  return [...(path ? [`  ${path}`, `      ${message}`] : [`  ${message}`]), ...work];
}

/** The rest of a group, under its first warning. */
export function likeItLines(count: number, somePaths: string[], howToList = ''): string[] {
  if (count === 0) return [];
  const paths = [...somePaths.filter(Boolean), ...(count > somePaths.length ? ['…'] : [])];
  return [`      And ${grouped(count)} more like it${howToList}:`, ...paths.map((path) => `        ${path}`)];
}

const ITEMS_AT_ONCE = 500;

async function listAsJson(
  invocation: Invocation,
  session: Session,
  severity: Severity,
  filter: ProblemFilter,
): Promise<void> {
  let opening = '[';
  for await (const page of problemPages(session, severity, filter)) {
    if (page.length === 0) continue;
    await invocation.write(opening + page.map((problem) => printableJson(publicProblem(problem))).join(',\n'));
    opening = ',\n';
  }
  await invocation.write(opening === '[' ? '[]\n' : ']\n');
}

async function listByCode(
  invocation: Invocation,
  session: Session,
  severity: Severity,
  filter: ProblemFilter,
): Promise<void> {
  const groups = await countProblems(session, severity, filter);
  const { format } = (await readRun(session)).spec;
  for (const group of groups) {
    invocation.say(...groupHeading(group, severity, format));
    const items = await findItems(session, severity, { ...filter, code: group.code });
    for (const page of inPieces(items, ITEMS_AT_ONCE))
      invocation.say(
        ...(await readItems(session, page)).flatMap((item) => [
          ...problemLines(item),
          ...likeItLines(item.others, item.otherPaths, ` (--group ${item.groupId} shows each)`),
        ]),
      );
    invocation.say('');
  }
  if (groups.length === 0)
    invocation.say(`No ${severity}s${filter.code || filter.match || filter.group ? ' match' : ''}.`);
  else if (severity === 'failure')
    invocation.say(
      'To supply a recovered chapter, or skip one, in a spreadsheet:',
      `  ${invocation.command('catalog', '--out', 'catalog.csv')}`,
      'To try the files again:',
      `  ${invocation.command('retry')}`,
    );
}

export async function problemsCommand(
  invocation: Invocation,
  severity: Severity,
  options: ProblemFilter & { csv?: boolean },
): Promise<number> {
  await withLedger(invocation.serverOptions, {}, async ({ db }) => {
    if (invocation.flags.json) await listAsJson(invocation, db, severity, options);
    else if (options.csv) for await (const text of problemsCsv(db, severity, options)) await invocation.write(text);
    else await listByCode(invocation, db, severity, options);
  });
  return EXIT.ok;
}
