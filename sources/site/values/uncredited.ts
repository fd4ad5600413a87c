import { posix } from 'node:path';
import { groupBy } from '../../../support/collections.js';
import { separateNames } from '../entries/titled-names.js';
import { folded } from '../survey/line.js';
import { type Fields, noFields } from '../wording/fields.js';
import { namesAuthors } from '../wording/words.js';
import { firstPath } from '../works/works.js';
import { type Candidate, candidatesFor, type Decision, SURE, type ValueRule } from './decide.js';
import type { Subject } from './subject.js';
import { titleFromName } from './titles.js';

/** A work, with what is known of all the others' writers. */
interface AmongOthers extends Subject {
  title: string;
  writersByName: Map<string, string>;
  writersByAddress: Map<string, Decision[]>;
  folderWriter: string | undefined;
  /** Its file's name, split into a title and a writer if most unlisted files are named like "Name - Title". */
  fileName: Fields | undefined;
}

/** Folders are named for writers if this many are, and this share of those that have a credited story. */
const FOLDERS = { fewest: 3, share: 0.6 };
const FEWEST_LETTERS_OF_A_NAME = 4;

const letters = (text: string): string => folded(text).replaceAll(' ', '');
const folderOf = ({ work }: Subject): string => posix.dirname(firstPath(work));

/** Guesses for a story that names no writer, from what is known of the others. */
export const OTHERS_RULES: ValueRule<AmongOthers>[] = [
  {
    name: 'known-writer',
    reason: 'a name or an address in % that other stories have',
    weight: 4,
    offer: ({ pages: [facts], title, writersByName, writersByAddress }) => {
      const named = facts?.credits.find(
        (line) => line !== folded(title) && line.length >= FEWEST_LETTERS_OF_A_NAME && writersByName.has(line),
      );
      const [owner, rival] = new Set(
        facts?.email ? writersByAddress.get(facts.email.toLowerCase())?.map(({ value }) => value) : [],
      );
      return {
        value: writersByName.get(named ?? '') ?? (rival ? undefined : owner),
        path: facts?.page.path,
        email: facts?.email,
      };
    },
  },
  {
    name: 'name-in-file-name',
    reason: 'the name of its file',
    weight: 3.1,
    offer: ({ fileName }) => ({ value: fileName?.unlabelled[0]?.text, title: fileName?.title }),
  },
  {
    name: 'writers-folder',
    reason: 'the name of its folder',
    weight: 3,
    offer: ({ folderWriter }) => ({ value: folderWriter }),
  },
];

/** Where folders are named for the writers of the stories in them, the writer of each. */
function writersOfFolders(subjects: Subject[], sure: (Decision | undefined)[]): Map<string, string | undefined> {
  const inside = groupBy(subjects.keys(), (at) => folderOf(subjects[at] as Subject));
  const folders = [...inside].map(([path, members]) => {
    const names = members.flatMap((at) => sure[at]?.value ?? []);
    const key = letters(posix.basename(path));
    const isNamedFor = (name: string): boolean =>
      letters(name) === key || (key.length >= FEWEST_LETTERS_OF_A_NAME && letters(name).includes(key));
    return { path, isCredited: names.length > 0, writer: names.find(isNamedFor) };
  });
  const named = folders.filter(({ writer }) => writer).length;
  const isCustom =
    named >= FOLDERS.fewest && named > FOLDERS.share * folders.filter(({ isCredited }) => isCredited).length;
  return new Map(
    folders.map(({ path, writer, isCredited }) => {
      const isWriters = (isCustom || namesAuthors(posix.basename(posix.dirname(path)))) && !isCredited && path !== '.';
      return [path, writer ?? (isWriters ? titleFromName(posix.basename(path)) : undefined)];
    }),
  );
}

export function candidatesFromOthers(
  subjects: Subject[],
  titles: Decision[],
  authors: (Decision | undefined)[],
): Candidate[][] {
  const sure = authors.map((author) => (author && author.weight >= SURE ? author : undefined));
  const writers = sure.filter((author) => author !== undefined);
  const writersByName = new Map(writers.map(({ value }) => [folded(value), value]));
  const writersByAddress = groupBy(writers, ({ email = '' }) => email.toLowerCase());
  const folderWriters = writersOfFolders(subjects, sure);
  const loose = subjects.filter(({ entries }) => entries.length === 0);
  const fileNames = new Map(
    loose.map((subject) => [
      subject,
      { ...noFields(), title: posix.parse(firstPath(subject.work)).name.replaceAll('_', ' ') },
    ]),
  );
  separateNames([...fileNames.values()]);
  return subjects.map((subject, at) => {
    const [title = '', folderWriter, fileName] = [
      titles[at]?.value,
      folderWriters.get(folderOf(subject)),
      fileNames.get(subject),
    ];
    return candidatesFor(OTHERS_RULES, { ...subject, title, writersByName, writersByAddress, folderWriter, fileName });
  });
}
