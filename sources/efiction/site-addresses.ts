// How eFiction's pages were addressed. It read the parameters named here, in any order, and passed over the rest.

/** For each script, the lists of parameters that name a page. The first list whose first parameter is there counts. */
export const EFICTION_SCRIPTS: Record<string, string[][]> = {
  'viewstory.php': [['chapid'], ['sid', 'chapter']],
  'reviews.php': [['type', 'item']],
  'viewuser.php': [['uid']],
  'viewseries.php': [['seriesid']],
  'series.php': [['seriesid']],
};

/** Any other value of these, such as `chapter=all`, is as good as none. */
export const isNumberParameter = (name: string): boolean => name !== 'type';

/** The other addresses of a page, from the site's folder, by the keys that this format gives its records. */
export const efictionAddresses = {
  story: (sid: string): string[] => [`viewstory.php?sid=${sid}`],
  reviews: (sid: string): string[] => [`reviews.php?type=ST&item=${sid}`],
  chapter: (key: string): string[] => [`viewstory.php?chapid=${key.slice(key.indexOf('/') + 1)}`],
  author: (uid: string): string[] => [`viewuser.php?uid=${uid}`],
  series: (id: string): string[] => [
    `viewseries.php?seriesid=${id}`,
    `series.php?seriesid=${id}`,
    `reviews.php?type=SE&item=${id}`,
  ],
};
