import { readFileSync } from 'node:fs';
import { errorCode, FicferryError } from '../support/errors.js';
import { decodeText } from '../text/encoding/decode.js';
import { DEFAULT_SETTINGS } from './default-settings.js';

/** A file that the operator wrote and named with `flag`, in whatever encoding their editor chose. */
export function readOperatorFile(path: string, flag: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new FicferryError(`${path} cannot be read (${errorCode(error)}); check the path given to ${flag}.`);
  }
  // Garbled text here is meant: an alias or an opt-out may have to match a garbled archive.
  const { text, warnings } = decodeText(bytes, { ...DEFAULT_SETTINGS, repairDoubleEncoding: false });
  if (warnings.length > 0) throw new FicferryError(`The encoding of ${path} is in doubt; save it as UTF-8.`);
  return text;
}
