// A process that outlines pages for the survey.

import type { Layout } from '../../../archive/view.js';
import { viewArchive } from '../../../archive/view.js';
import type { Settings } from '../../../settings/settings.js';
import { serveTasks } from '../../../support/process-pool.js';
import { outlineFile } from './outline.js';
import type { SurveyedFile } from './text-copies.js';

serveTasks(async ({ layout, settings }: { layout: Layout; settings: Settings }) => {
  const archive = viewArchive(layout);
  return (file: SurveyedFile) => outlineFile(file, archive, settings);
});
