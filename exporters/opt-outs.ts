import { readOperatorFile } from '../settings/operator-file.js';
import { readEntries } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { otherPenNames, penNamesCalled, storiesBy, storiesNamed } from '../store/reading/story-search.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import type { ExportNote } from './output.js';

/** What --exclude leaves out. */
export interface OptOuts {
  storyIds: Set<number>;
  /** Their chapters in other people's stories are withheld, and their names are not shown. */
  penNameIds: Set<number>;
  notes: ExportNote[];
}

/** A line that matches nothing is an error: a slip of the keys must not publish someone who opted out. */
async function readList(session: Session, path: string): Promise<{ storyIds: number[]; penNameIds: number[] }> {
  const all = { storyIds: [] as number[], penNameIds: [] as number[] };
  for (const [at, typed] of readOperatorFile(path, '--exclude').split('\n').entries()) {
    const line = typed.trim();
    if (line === '') continue;
    const [, kind = '', name = line] = /^(story|author)(?:\s*:\s*|\s+)(.+)$/i.exec(line) ?? [];
    const before = all.storyIds.length + all.penNameIds.length;
    // A pen name may itself begin with "Story" or "#", so the whole line is tried too.
    for (const [what = '', as = ''] of kind ? [[name, kind], [line]] : [[line]]) {
      if (!/author/i.test(as)) all.storyIds.push(...((await storiesNamed(session, what)) ?? []));
      if (!/story/i.test(as)) all.penNameIds.push(...(await penNamesCalled(session, what)));
    }
    if (all.storyIds.length + all.penNameIds.length === before && !line.startsWith('#'))
      throw new FicferryError(
        `Line ${at + 1} of ${path}, ${quoted(line)}, matches no story or author; correct or remove it.`,
      );
  }
  return all;
}

export async function readOptOuts(session: Session, path: string | undefined): Promise<OptOuts> {
  if (path === undefined) return { storyIds: new Set(), penNameIds: new Set(), notes: [] };
  const listed = await readList(session, path);
  const others = await otherPenNames(session, listed.penNameIds);
  const penNameIds = new Set([...listed.penNameIds, ...others.map(({ id }) => id)]);
  const credited = await storiesBy(session, [...penNameIds]);
  const onlyAsGuests = (await readEntries(session, 'story', credited)).filter(
    ({ entry: { authorId, coauthorIds, guestIds = [] } }) =>
      guestIds.length > 0 && ![authorId, ...coauthorIds].some((id) => penNameIds.has(id) && !guestIds.includes(id)),
  );
  const spared = new Set(onlyAsGuests.map(({ id }) => id));
  return {
    storyIds: new Set([...listed.storyIds, ...credited.filter((id) => !spared.has(id))]),
    penNameIds,
    notes: others.map(({ name }) => ({
      code: 'other-pen-name',
      message: `${quoted(name)} is another pen name of an excluded author, and was left out too.`,
    })),
  };
}
