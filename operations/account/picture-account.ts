import { posix } from 'node:path';
import { foldName } from '../../archive/locate.js';
import { percentDecoded, readAddress } from '../../archive/typed-address.js';
import type { ShownPicture } from '../../model/picture.js';
import type { LeftBehind } from '../../model/records.js';
import type { Claims } from './claims.js';

type Lack = Exclude<ShownPicture['state'], 'stored'>;

const LACKS: Record<Lack, string> = {
  missing: 'pictures that chapters show but the backup lacks',
  'other-host': 'pictures that chapters show from other hosts',
  'not-raster': 'pictures that are not PNG, JPEG, GIF, WebP or BMP',
  'too-large': 'pictures over the size limit (limits.pictureBytes)',
};

const REASONS: Partial<Record<ShownPicture['state'], string>> = {
  'not-raster': 'A chapter shows it, but it is not PNG, JPEG, GIF, WebP or BMP, so it is not stored.',
  'too-large': 'A chapter shows it, but it is over limits.pictureBytes, so it is not stored.',
};

/** Counts the pictures that are not migrated, each once however many chapters show it. */
export class PictureAccount {
  private readonly lacking = new Map<string, Set<string>>();

  constructor(private readonly claims: Claims) {}

  note(chapterPath: string, pictures: ShownPicture[]): void {
    for (const { source, state, path } of pictures) {
      if (path !== null) this.claims.notePicture(path, REASONS[state]);
      if (state === 'stored') continue;
      const { kind, host, path: typed, query } = readAddress(source);
      const folder = kind === 'relative' ? posix.dirname(chapterPath) : host;
      const place = path ?? `${posix.join(folder, percentDecoded(typed))}?${query}`;
      this.lacking.set(state, (this.lacking.get(state) ?? new Set<string>()).add(foldName(place)));
    }
  }

  lacks(): LeftBehind[] {
    return Object.entries(LACKS).map(([state, what]) => ({ what, count: this.lacking.get(state)?.size ?? 0 }));
  }
}
