import { type Correction, correctionId, withoutMade } from '../../model/corrections.js';
import type { Entries, Kind } from '../../model/entries.js';
import type { Tag } from '../../model/records.js';
import { summaryCell } from '../../operations/catalog/cells.js';
import { readCorrections } from '../../store/ledger/corrections.js';
import { findRecords, keyHash } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { quoted } from '../../support/quoted.js';
import { type Html, html } from '../../text/html/template.js';
import { plural, printable } from '../../text/terminal.js';
import { correctButton } from './correction-controls.js';
import { emptyState, type Page, pager, paging } from './layout.js';

const PAGE_SIZE = 50;

/** A record as the ledger has it now: what to call it, and the story that it is or is in. */
type Lookup = (kind: Kind, key: string) => { name: string; storyId: number | null };

const named = ({ scope, key, field, value }: Correction): [Kind, string][] =>
  field === 'story' || field === 'author'
    ? [
        [scope, key],
        [field, value],
      ]
    : [[scope, key]];

async function lookupFor(session: Session, corrections: Correction[]): Promise<Lookup> {
  const found = await findRecords(
    session,
    corrections.flatMap(named).map(([kind, key]) => keyHash(kind, key)),
  );
  return (kind, key) => {
    const stored = found.get(keyHash(kind, key));
    const entry: Entries['author' | 'story' | 'chapter'] | undefined = stored && JSON.parse(stored.entry);
    const name = !entry
      ? withoutMade(key)
      : entry.kind === 'author'
        ? entry.name
        : entry.kind === 'story'
          ? entry.title
          : entry.path;
    return { name, storyId: (kind === 'story' ? stored?.id : stored?.storyId) ?? null };
  };
}

function inWords({ field, value, origin }: Correction, lookUp: Lookup): string {
  switch (field) {
    case 'path':
      return 'Brought in, though no index names it';
    case 'skip':
      return 'Skipped';
    case 'public':
      return value === 'yes' ? 'Released to the public' : 'Held back from the public';
    case 'restrictions':
      return `Restricted: ${JSON.parse(value).join(', ')}`;
    case 'order':
      return 'The order of its chapters is set';
    case 'replacement':
      return `Replaced by ${quoted(origin.fileName ?? '')}`;
    case 'story':
    case 'author':
      return `Moved to the ${field} ${quoted(lookUp(field, value).name)}`;
    case 'tags':
      return `The tags are ${quoted((JSON.parse(value) as Tag[]).map(({ name }) => name).join('; '))}`;
    case 'email':
      return `The e-mail address is ${value ? 'changed' : 'cleared'}`;
    default:
      return value
        ? `The ${field} is ${quoted(field === 'summary' ? summaryCell(value) : value)}`
        : `The ${field} is cleared`;
  }
}

function item(correction: Correction, lookUp: Lookup): Html {
  const { scope, key, field } = correction;
  const { name, storyId } = lookUp(scope, key);
  const subject = printable(name);
  return html`<li class="card"><div class="problem-head"><strong>${storyId ? html`<a href="/stories/${storyId}/edit">${subject}</a>` : subject}</strong>
<span class="badge">${scope}</span>${correctButton('Undo', `Undo the ${field} of ${subject}`, { undo: [correctionId(correction)] })}</div>
<p>${printable(inWords(correction, lookUp))}.</p></li>`;
}

export async function correctionsPage(session: Session, typedPage: string): Promise<Page> {
  // A story's basis is no choice of the operator's, and goes with the story.
  const all = (await readCorrections(session)).list().filter(({ field }) => field !== 'basis');
  const place = paging(typedPage, all.length, PAGE_SIZE);
  const corrections = all.slice(place.offset, place.offset + place.size);
  const lookUp = await lookupFor(session, corrections);
  const list = html`<div class="toolbar"><strong>${plural(all.length, 'correction')}</strong></div>
<ul class="list">${corrections.map((correction) => item(correction, lookUp))}</ul>${pager('/corrections', {}, place)}`;
  const body = html`<div class="heading"><div><h1>Corrections</h1><p class="muted">What differs from the archive, on your word. Undoing one brings the archive’s own value back.</p></div></div>
${all.length > 0 ? list : emptyState('Nothing is corrected', html`Choose Correct beside one of the <a href="/stories">stories</a>, or edit the spreadsheet that the catalog command writes.`)}`;
  return { title: 'Corrections', section: '/corrections', body };
}
