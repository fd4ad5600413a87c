import { type OptOutReport, readLists } from '../../exporters/opt-outs/opt-outs.js';
import { changeOptOuts } from '../../operations/opt-outs.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { quoted } from '../../support/quoted.js';
import { plural } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';

export interface OptOutFlags {
  add?: string[];
  remove?: string[];
}

/** Each line with all that it matched, so that one which is aimed wrongly is seen. */
export const optOutLines = (optOuts: OptOutReport[] = []): string[] =>
  optOuts.flatMap(({ line, file, authors, stories }) => [
    `${line}  (${file ?? 'stored'}) leaves out${authors.length + stories.length > 0 ? ':' : ' nothing today.'}`,
    ...authors.map(({ name }) => `  the pen name ${quoted(name)}`),
    ...stories.map(({ id, title, author }) => `  story ${id}, ${quoted(title)} by ${author}`),
  ]);

export async function optOutsCommand(invocation: Invocation, flags: OptOutFlags): Promise<number> {
  const changes = { add: readLists(flags.add, '--add'), remove: readLists(flags.remove, '--remove') };
  const listing = await withLedger(invocation.serverOptions, {}, ({ db }) => changeOptOuts(db, changes));
  const { added, removed, optOuts, notes } = listing;
  invocation.answer(listing, () => [
    ...optOutLines(optOuts),
    ...notes.map(({ code, message }) => `${code}: ${message}`),
    ...(flags.add || flags.remove ? [`Added ${added.length} and removed ${removed.length}.`] : []),
    `${plural(optOuts.length, 'opt-out is', 'opt-outs are')} stored, for every export.`,
    ...(added.length > 0
      ? ['What was exported before still has them; export again, and replace any copy that is online.']
      : []),
  ]);
  return EXIT.ok;
}
