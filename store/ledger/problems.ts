import { hash } from 'node:crypto';
import type { Warning } from '../../model/problems.js';
import { groupBy, tally } from '../../support/collections.js';
import { globMatcher } from '../../text/patterns.js';
import type { Parameter, Session } from '../mysql/connection.js';
import { insertRows } from '../mysql/write-rows.js';

export type Severity = 'failure' | 'warning';

/**
 * Which step found a problem, and so which step withdraws it: the next reading of the `index`, the file's return to
 * the `listing`, the next load of the `page`, the next aggregation of the `story`, or the next change of a text's `identity`.
 */
export type Stage = 'index' | 'listing' | 'page' | 'story' | 'identity';

export interface Problem {
  path: string;
  url: string;
  code: string;
  message: string;
}

export interface NewProblem extends Problem {
  severity: Severity;
  stage: Stage;
  /** The file or the story. For the index, the story that it is about, or 0. */
  ownerId: number;
  houseCode: string;
  excerpt?: string;
  group?: Warning['group'];
}

/** The work that a problem is about. Null where there is none. */
export interface ProblemStory {
  storyId: number | null;
  story: string | null;
  author: string | null;
}

export interface PublicProblem extends Problem, ProblemStory {
  /** Only of a warning: those that one answer would settle share it. */
  group?: string;
}

export interface StoredProblem extends NewProblem, ProblemStory {
  id: number;
  groupId: string;
}

export interface ProblemFilter {
  code?: string;
  group?: string;
  /** A glob of paths, as `globMatcher` reads it. */
  match?: string;
  paths?: string[];
  house?: string;
  /** Text in the path or the message, in any case. */
  search?: string;
}

const LONGEST_TEXT = 8192;
const LONGEST_EXCERPT = 1500;

/** Short enough to type after `--group`, and the same in a dry run as in the database. */
export const groupIdOf = ({ code, message, group }: Warning): string =>
  hash('sha256', `${code}\0${group ?? message}`).slice(0, 10);

export function addProblems(session: Session, problems: NewProblem[]): Promise<void> {
  const rows = problems.map(
    ({ severity, stage, ownerId, code, houseCode, path, url, message, excerpt = '', group }) => ({
      severity,
      stage,
      owner_id: ownerId,
      code: code.slice(0, 64),
      house_code: houseCode,
      path: path.slice(0, LONGEST_TEXT),
      url: url.slice(0, LONGEST_TEXT),
      message: message.slice(0, LONGEST_TEXT),
      excerpt: excerpt.slice(0, LONGEST_EXCERPT),
      group_id: severity === 'warning' ? groupIdOf({ code, message, group }) : null,
    }),
  );
  return insertRows(session, 'ficferry_problems', rows);
}

export async function clearProblems(session: Session, stages: Stage[], ownerIds: number[]): Promise<void> {
  if (ownerIds.length === 0) return;
  await session.query('DELETE FROM ficferry_problems WHERE stage IN (?) AND owner_id IN (?)', [stages, ownerIds]);
}

export async function clearIndexProblems(session: Session): Promise<void> {
  await session.query(`DELETE FROM ficferry_problems WHERE stage = 'index'`);
}

export const likeLiteral = (text: string): string => text.replace(/[\\%_]/g, '\\$&');

/** Until the next migrate, the warnings that an earlier release stored are grouped by their code. */
const GROUP_ID = 'COALESCE(group_id, code)';

function where(severity: Severity, filter: Omit<ProblemFilter, 'match'>): [string, Parameter[]] {
  const conditions: [string, ...Parameter[]][] = [['severity = ?', severity]];
  if (filter.code) conditions.push(['code = ?', filter.code]);
  if (filter.group) conditions.push([`${GROUP_ID} = ?`, filter.group]);
  if (filter.house) conditions.push(['house_code = ?', filter.house]);
  if (filter.paths?.length) conditions.push(['path IN (?)', filter.paths]);
  if (filter.search) {
    conditions.push([
      `CONCAT(path, ' ', message) COLLATE utf8mb4_general_ci LIKE ?`,
      `%${likeLiteral(filter.search)}%`,
    ]);
  }
  return [conditions.map(([sql]) => sql).join(' AND '), conditions.flatMap(([, ...parameters]) => parameters)];
}

const SELECT_PROBLEMS = `SELECT problem_id AS id, severity, stage, owner_id AS ownerId, problems.house_code AS houseCode,
    path, url, code, message, excerpt, ${GROUP_ID} AS groupId,
    stories.story_id AS storyId, title AS story, pen_name AS author
  FROM ficferry_problems problems
  LEFT JOIN ficferry_records files ON stage IN ('page', 'listing') AND kind = 'chapter' AND record_id = owner_id
  LEFT JOIN stories ON stories.story_id = IF(stage IN ('page', 'listing'), files.story_id, owner_id)
  LEFT JOIN story_versions ON story_version_id = stories.story_id
  LEFT JOIN pen_name_versions ON pen_name_version_id = stories.pen_name_id`;

export async function problemsById(session: Session, ids: number[]): Promise<StoredProblem[]> {
  if (ids.length === 0) return [];
  return session.query(`${SELECT_PROBLEMS} WHERE problem_id IN (?) ORDER BY FIELD(problem_id, ?)`, [ids, ids]);
}

interface FoundProblem {
  id: number;
  code: string;
  groupId: string;
}

/** Problems by code, then in the order of the index. Only a few columns are sorted: whole rows are far slower. */
async function findProblems(session: Session, severity: Severity, filter: ProblemFilter): Promise<FoundProblem[]> {
  const [condition, parameters] = where(severity, filter);
  const rows = await session.query<FoundProblem & { path?: string }>(
    `SELECT problem_id AS id, code, ${GROUP_ID} AS groupId ${filter.match ? ', path' : ''}
     FROM ficferry_problems WHERE ${condition} ORDER BY code, stage, owner_id, problem_id`,
    parameters,
  );
  if (!filter.match) return rows;
  const isMatch = globMatcher([filter.match]);
  return rows.filter(({ path = '' }) => isMatch(path));
}

export async function findProblemIds(session: Session, severity: Severity, filter: ProblemFilter): Promise<number[]> {
  return (await findProblems(session, severity, filter)).map(({ id }) => id);
}

/** The ids of each item that a person is shown: a group of warnings, unless one group was asked for, or a failure. */
export async function findItems(session: Session, severity: Severity, filter: ProblemFilter): Promise<number[][]> {
  const found = await findProblems(session, severity, filter);
  const isGrouped = severity === 'warning' && !filter.group;
  const items = groupBy(found, ({ id, groupId }) => (isGrouped ? groupId : id));
  return [...items.values()].map((problems) => problems.map(({ id }) => id));
}

/** An item's first problem, with the paths of a few of its others. */
export interface ProblemItem extends StoredProblem {
  others: number;
  otherPaths: string[];
}

const PATHS_OF_AN_ITEM = 5;

export async function readItems(session: Session, items: number[][]): Promise<ProblemItem[]> {
  const shown = items.map((ids) => ids.slice(0, 1 + PATHS_OF_AN_ITEM));
  const problems = new Map((await problemsById(session, shown.flat())).map((problem) => [problem.id, problem]));
  return shown.flatMap((ids, at) => {
    const [first, ...others] = ids.flatMap((id) => problems.get(id) ?? []);
    return first ? { ...first, others: (items[at]?.length ?? 1) - 1, otherPaths: others.map(({ path }) => path) } : [];
  });
}

export async function* problemPages(
  session: Session,
  severity: Severity,
  filter: ProblemFilter,
): AsyncGenerator<StoredProblem[]> {
  const ids = await findProblemIds(session, severity, filter);
  for (let start = 0; start < ids.length; start += 500)
    yield await problemsById(session, ids.slice(start, start + 500));
}

export interface CodeCount {
  code: string;
  count: number;
}

export async function countProblems(
  session: Session,
  severity: Severity,
  filter: ProblemFilter = {},
): Promise<CodeCount[]> {
  if (filter.match) {
    const codes = (await findProblems(session, severity, filter)).map(({ code }) => code);
    return [...tally(codes)].map(([code, count]) => ({ code, count }));
  }
  const [condition, parameters] = where(severity, filter);
  return session.query(
    `SELECT code, COUNT(*) AS count FROM ficferry_problems WHERE ${condition} GROUP BY code ORDER BY code`,
    parameters,
  );
}

export function problemsOfFiles(session: Session, fileIds: number[]): Promise<StoredProblem[]> {
  return session.query(`${SELECT_PROBLEMS} WHERE stage = 'page' AND owner_id IN (?)`, [[0, ...fileIds]]);
}

export function publicProblem(
  problem: Problem & ProblemStory & { severity: Severity; groupId: string },
): PublicProblem {
  const { path, url, code, message, storyId, story, author, severity, groupId } = problem;
  return { path, url, code, message, storyId, story, author, ...(severity === 'warning' && { group: groupId }) };
}
