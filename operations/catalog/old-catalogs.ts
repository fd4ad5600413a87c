import { withoutMade } from '../../model/corrections.js';
import { resolveSettings } from '../../settings/default-settings.js';
import { readCorrections } from '../../store/ledger/corrections.js';
import { readOldRows, saveOldRows } from '../../store/ledger/old-rows.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { shown } from './cells.js';
import { rowCells } from './row-cells.js';
import { CheckWriter } from './row-checks.js';
import { storedWorks } from './stored-works.js';
import { CatalogView } from './view.js';

/**
 * Catalogs of release 0.2 have no `check` column. So before this release first reads such a database's archive, it notes
 * what their rows say. Otherwise every cell of one would later look like an edit, and would bring the old reading back.
 */
export async function noteOldCatalog(session: Session): Promise<void> {
  if (await readOldRows(session)) return;
  const { spec, queueId } = await readRun(session);
  const [works, corrections] = [await storedWorks(session), await readCorrections(session)];
  const view = new CatalogView(works, resolveSettings(spec.overrides), ({ key }) => works.facts.get(key));
  const writer = new CheckWriter(view, corrections, { queueId, rowCount: view.byPath.size });
  await saveOldRows(
    session,
    [...view.byPath].map(([path, chapter]) => {
      const asItWas = { path, story: shown(withoutMade(chapter.storyKey)), tags: view.story(chapter.storyKey)?.tags };
      const cells = { ...rowCells(view, chapter, corrections), ...asItWas };
      return [path, writer.checkOf(cells, chapter, works.chapterIds.get(chapter.key))];
    }),
  );
}
