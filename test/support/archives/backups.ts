import { join } from 'node:path';
import { scratchFolder, writeFiles } from '../files.js';

/** Where packed files are unpacked, in place of the user's own cache. */
export const cache = scratchFolder();
process.env.XDG_CACHE_HOME = cache;

export const fileOf = (content: string | Buffer, name = 'download') => join(writeFiles({ [name]: content }), name);
