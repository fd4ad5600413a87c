import { channel } from 'node:diagnostics_channel';

export type NamedPoint =
  | 'mid-schema-migration'
  | 'mid-enumeration'
  | 'before-transaction'
  | 'mid-transaction'
  | 'after-commit'
  | 'mid-aggregation';

const points = channel('ficferry:point');

/** Announces a moment at which the fault tests strike. With no subscriber it does nothing. */
export function reach(point: NamedPoint): void {
  points.publish(point);
}
