import type { HouseRecord } from '../model/records.js';
import type { Settings } from '../settings/settings.js';

/** The house of a site that has no sections. */
export const MAIN_HOUSE: HouseRecord = { kind: 'house', code: 'MAIN', name: 'The archive' };

/** An old address, under options.siteUrl where the settings give one. */
export function siteAddress({ options }: Settings, relative: string): string {
  return options.siteUrl ? `${String(options.siteUrl).replace(/\/$/, '')}/${relative}` : relative;
}
