import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import { pack } from 'tar-stream';

/** A tar file. A value that is an object is a header, for links and the like. */
export function tarOf(files: Record<string, string | Buffer | object>) {
  const tar = pack();
  for (const [name, content] of Object.entries(files)) {
    if (typeof content === 'string' || Buffer.isBuffer(content)) tar.entry({ name }, content);
    else tar.entry({ name, ...content });
  }
  tar.finalize();
  return buffer(tar as never);
}

export const zipOf = (files: Record<string, string | Buffer>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]))),
  );

/** A folder's files by path, each under `prefix`. */
export const filesOf = (folder: string, prefix = '') =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => [
        prefix + relative(folder, join(parentPath, name)),
        readFileSync(join(parentPath, name)),
      ]),
  );
