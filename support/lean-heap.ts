import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets garbage grow to four times the live heap, so a long run would look as if
 * it leaked. Only for ficferry's own processes: a program that uses the library keeps its settings.
 */
export function keepHeapLean(growthPercent = 40): void {
  setFlagsFromString(`--heap-growing-percent=${growthPercent}`);
}
