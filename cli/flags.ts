import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Invocation } from './invocation.js';

/** Makes a commander action. Each command's code is imported only when it runs, to keep start-up short. */
export type Act = <Flags>(
  run: (invocation: Invocation, flags: Flags, args: string[]) => Promise<number>,
) => (this: Command) => Promise<void>;

export function numberFrom(least: number, most: number, isWhole = true): (typed: string) => number {
  return (typed) => {
    const value = /^\d+(?:\.\d+)?$/.test(typed) ? Number(typed) : Number.NaN;
    if (value >= least && value <= most && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

export const workers = (): Option =>
  new Option('--workers <n>', 'processes on this host (default: one a core)').argParser(numberFrom(0, 256));

export const repeated =
  <Value>(parse: (typed: string) => Value) =>
  (typed: string, earlier: Value[] = []): Value[] => [...earlier, parse(typed)];

/** Each names a person's decisions, or chooses things, so whoever gives two means both. */
const CANNOT_BE_OVERRIDDEN = new Set(['config', 'catalog', 'restore', 'adapter', 'code', 'match', 'group']);

/**
 * Commander keeps only the last of two values, and the first may be the one that kept something private. For any other
 * flag that is right: scripts add `--port` or `--out` to a command that has one already.
 */
export function refuseSecondValues(command: Command): void {
  for (const option of command.options.filter((each) => CANNOT_BE_OVERRIDDEN.has(each.name()))) {
    const given = new Set<string>();
    command.on(`option:${option.name()}`, (value: string) => {
      if (given.add(value).size > 1) command.error(`error: ${option.long} was given twice; it takes one value.`);
    });
  }
  command.commands.forEach(refuseSecondValues);
}
