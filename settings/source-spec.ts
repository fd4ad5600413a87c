import type { SettingsOverrides } from './settings.js';

/** All that another process needs to read the archive the same way. */
export interface SourceSpec {
  folder: string;
  /** The folder's name when it was first migrated. */
  name: string;
  format: string;
  overrides: SettingsOverrides;
}
