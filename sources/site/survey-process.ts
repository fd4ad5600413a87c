// A process that outlines pages for the survey.

import { openArchive } from '../../archive/archive.js';
import type { Settings } from '../../settings/settings.js';
import { serveTasks } from '../../support/process-pool.js';
import { outlinePage } from './outline.js';

serveTasks(async ({ root, settings }: { root: string; settings: Settings }) => {
  const archive = openArchive(root);
  return (paths: string[]) => paths.map((path) => outlinePage(path, archive, settings));
});
