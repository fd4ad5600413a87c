/** The formats that are migrated, with the extension of each. None of them can hold a script. */
export const PICTURE_EXTENSIONS = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/gif': 'gif',
  'image/webp': 'webp',
  'image/bmp': 'bmp',
} as const;
export type PictureType = keyof typeof PICTURE_EXTENSIONS;

/** A picture as a text names it. */
export interface Mention {
  /** The `src`, as the HTML cleaner reads it. */
  source: string;
  /** All of a `data:` address, of which `source` may be only the start. */
  inline?: string;
}

export interface ShownPicture extends Mention {
  /** A picture in a story's summary or notes goes with each of its chapters, since any of those may be lost or hidden. */
  shownIn: 'chapter' | 'story';
  state: 'stored' | 'missing' | 'other-host' | 'not-raster' | 'too-large';
  /** The file that it means, from the archive's root. */
  path: string | null;
  /** The SHA-256 of its bytes, if it is stored. */
  hash: string | null;
}

export interface PictureContent {
  hash: string;
  mediaType: PictureType;
  bytes: Buffer;
}

/** A picture that has gone from the backup keeps the copy that was loaded earlier, as a chapter does. */
export function withEarlierCopies(found: ShownPicture[], earlier: ShownPicture[] = []): ShownPicture[] {
  const copies = new Map(earlier.filter(({ hash }) => hash).map((picture) => [picture.source, picture]));
  return found.map((picture) => {
    const copy = picture.path === null && !picture.inline ? copies.get(picture.source) : undefined;
    return copy ? { ...copy, shownIn: picture.shownIn } : picture;
  });
}
