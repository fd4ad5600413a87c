import { saveWork } from '../../operations/saved-work/save.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { plural } from '../../text/terminal.js';
import { EXIT, type Invocation, shellWord } from '../invocation.js';

export async function saveCommand(invocation: Invocation, { out }: { out: string }): Promise<number> {
  const result = await withLedger(invocation.serverOptions, {}, ({ db }) => saveWork(db, out, invocation.signal));
  invocation.answer(result, () => [
    `Saved the ids, the settings, ${plural(result.corrections, 'correction')} and ${plural(result.optOuts, 'opt-out')} to ${out}.`,
    'It has e-mail addresses and says who opted out, so keep it with the backup and do not publish it.',
    'To go on from it in a new database, add to migrate:',
    `  --restore ${shellWord(out)}`,
  ]);
  return EXIT.ok;
}
