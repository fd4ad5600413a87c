import type { SettingsOverrides } from './settings.js';

/** Where in a backup the archive was found. */
export interface Place {
  /** The archive's own folder, from the backup's top. */
  root: string;
  /** The packed files that are opened, outermost first. */
  packed: string[];
}

/** All that another process needs to read the archive the same way. */
export interface SourceSpec {
  /** The folder or file that the operator gave. */
  folder: string;
  /** Its name when it was first migrated. */
  name: string;
  format: string;
  place: Place;
  overrides: SettingsOverrides;
}
