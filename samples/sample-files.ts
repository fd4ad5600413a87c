import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { toWindows1252 } from '../text/encoding/windows-1252.js';

export interface SampleOptions {
  files: number;
  /** The average size of a chapter. */
  kb: number;
  seed: number;
  /** How many of the files to break on purpose. */
  broken: number;
}

/** In turn: a file that is missing, one that is empty, and a page with no story. */
const BREAKAGES = [undefined, '', '<!-- The story was meant to go here. -->'];

export function writeLegacyFile(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, toWindows1252(text), 'latin1');
}

/** The content of a sample's nth chapter, counting from 1. The broken ones are spread evenly; undefined is no file. */
export function brokenOrWhole(nth: number, { files, broken }: SampleOptions, whole: string): string | undefined {
  const turn = nth / Math.max(1, Math.floor(files / (broken + 1)));
  return Number.isInteger(turn) && turn <= broken ? BREAKAGES[(turn - 1) % BREAKAGES.length] : whole;
}

export function writeSampleChapter(path: string, nth: number, options: SampleOptions, whole: string): void {
  const content = brokenOrWhole(nth, options, whole);
  if (content !== undefined) writeLegacyFile(path, content);
}
