import type { Settings } from './settings.js';
import type { HouseRecord } from './source.js';

/** The house of a site that has no sections. */
export const MAIN_HOUSE: HouseRecord = { kind: 'house', code: 'MAIN', name: 'The archive' };

/** An old address, under options.siteUrl where the settings give one. */
export function siteAddress({ options }: Settings, relative: string): string {
  return options.siteUrl ? `${String(options.siteUrl).replace(/\/$/, '')}/${relative}` : relative;
}
