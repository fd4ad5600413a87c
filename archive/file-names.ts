// What a file's name suggests. Where it matters, the content decides.

const named = (extensions: string): ((path: string) => boolean) => {
  const pattern = new RegExp(`\\.(?:${extensions.replaceAll(' ', '|')})$`, 'i');
  return (path) => pattern.test(path);
};

export const isPageName = named('s?html? xhtml txt');
export const isPictureName = named('jpe?g png gif bmp webp tiff? svg');
/** A story that ficferry cannot read. */
export const isDocumentName = named('docx? rtf odt pdf wpd wps epub mobi fb2');
export const isPackedName = named('zip gz tgz bz2 tar rar 7z sit');
const isOtherAsset = named(
  'css js json xml rss ico psd ttf otf woff2? eot swf mp[34] mpe?g midi? wav avi mov wm[av] ra?m ogg exe dll class jar db sql log ini map csv md',
);
export const isAssetName = (path: string): boolean =>
  isPictureName(path) || isDocumentName(path) || isPackedName(path) || isOtherAsset(path);
