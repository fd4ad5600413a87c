import type { Session } from '../../store/mysql/connection.js';
import { picturesOf } from '../../store/reading/pictures.js';
import { penNamesWithBios, type Term } from '../../store/reading/site-records.js';
import { groupBy, inPieces } from '../../support/collections.js';
import { redactAllEmails } from '../../text/emails.js';
import type { OptOuts } from '../opt-outs/opt-outs.js';
import type { ExportJob } from '../output.js';
import { type Redact, readableStories, WorkTally } from '../selection.js';
import { picturePath } from './addresses.js';
import { wordsOf } from './cards.js';
import type { Listing } from './holdings.js';
import { Holdings } from './holdings.js';
import { SearchIndex } from './search-index.js';

/** Who and what may be shown. */
export interface Rules {
  optOuts: OptOuts;
  redact: Redact;
  /** The stories that search engines are asked to leave alone. */
  noindex: Set<number>;
}

/** What a first reading of the stories, without their text, finds. */
export interface Survey {
  holdings: Holdings;
  search: SearchIndex;
  tally: WorkTally;
  /** The paths of the pictures that their pages may point at, by hash. */
  pictures: Map<string, string>;
}

export async function surveyStories(
  { connection, signal }: ExportJob,
  ids: number[],
  { optOuts, redact }: Rules,
): Promise<Survey> {
  const survey = {
    holdings: new Holdings(),
    search: new SearchIndex(),
    tally: new WorkTally(),
    pictures: new Map<string, string>(),
  };
  for await (const stories of readableStories(connection, ids, redact, optOuts)) {
    signal.throwIfAborted();
    for (const story of stories) {
      const summary = wordsOf(story.summary, redact);
      survey.holdings.add(story, summary);
      survey.search.add(story, summary);
      survey.tally.add(story);
    }
    const chapterIds = stories.flatMap(({ chapters }) => chapters.flatMap(({ id, gap }) => (gap ? [] : id)));
    for (const picture of await picturesOf(connection, chapterIds))
      survey.pictures.set(picture.hash, picturePath(picture));
  }
  return survey;
}

/** Any address in a bio is taken for its writer's. */
export async function readBios(session: Session, { authors }: Holdings): Promise<Map<number, string>> {
  const bios = new Map<number, string>();
  for (const ids of inPieces([...authors.keys()], 1000))
    for (const { id, bio } of await penNamesWithBios(session, ids)) if (bio) bios.set(id, redactAllEmails(bio));
  return bios;
}

/** Those of the houses or ratings that have stories, each once. */
export function termsInUse(terms: Term[], shelves: Map<string, Listing[]>, redact: Redact): Term[] {
  const redacted = terms.map(({ name, description }) => ({ name: redact(name), description: redact(description) }));
  return [...groupBy(redacted, ({ name }) => name)].flatMap(([name, [first]]) =>
    first && shelves.has(name) ? first : [],
  );
}
