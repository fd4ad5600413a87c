/** What a file is in itself, whatever a source goes on to make of it. */
export interface FileKind {
  /** Only a `page` or a `text` may be a story. A `foreign` file may hold stories, in a form that no source reads. */
  role: 'page' | 'text' | 'picture' | 'packed' | 'asset' | 'private' | 'foreign';
  /** It completes "The file is …". */
  name: string;
  /** Where `leftBehind` counts the kind by itself, its words there. */
  plural?: string;
  /** Its name does not suggest a story (`notes.md`, `tale.html.bak`), so it is one only if a page links to it. */
  needsLink?: boolean;
}

export const isReadable = ({ role }: FileKind): boolean => role === 'page' || role === 'text';

export const foreignKind = (name: string, plural: string): FileKind => ({ role: 'foreign', name, plural });

export const privateKind = (name: string): FileKind => ({
  role: 'private',
  name,
  plural: 'private files, such as logs, form results and lists of addresses',
});
