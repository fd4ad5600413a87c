const names = (list: string): string[] => list.split(' ');

const STORIES =
  'sid title summary storynotes catid classes charid rid date updated uid coauthors featured validated completed rr wordcount rating reviews count';
const SERIES = 'seriesid title summary uid isopen';
const INSERIES = 'seriesid sid subseriesid confirmed inorder';
const unnamed = (count: number): string => Array(count).fill('-').join(' ');

interface Layout {
  /** Columns that a dump must have, if it names them. The first is a number in every row. */
  needs: string[];
  /** The only other columns that are ever read. Passwords and real names are not among them. */
  reads: string[];
  /** The known column orders of version 3, for dumps that name no columns. */
  orders: string[][];
}

const layout = (needs: string, reads: string, ...orders: string[]): Layout => ({
  needs: names(needs),
  reads: names(reads),
  orders: orders.map(names),
});

/** The tables that matter, without their prefix. */
export const LAYOUTS = {
  authors: layout(
    'uid penname',
    'email date',
    'uid penname realname email bio image date admincreated password',
    'uid penname realname email website bio image date admincreated password',
  ),
  stories: layout(
    'sid title uid',
    'summary storynotes catid classes charid gid wid rid date updated coauthors validated completed count counter psid inorder chapter storytext',
    STORIES,
    `${STORIES} challenges`,
  ),
  chapters: layout(
    'chapid sid inorder',
    'title notes storytext endnotes validated uid count',
    'chapid title inorder notes storytext endnotes validated wordcount rating reviews sid uid count',
  ),
  categories: layout(
    'catid category',
    'parentcatid',
    'catid parentcatid category description image locked leveldown displayorder numitems',
  ),
  characters: layout('charid', 'charname character', 'charid catid charname bio image'),
  classes: layout('class_id class_type class_name', '', 'class_id class_type class_name'),
  classtypes: layout('classtype_id classtype_name', 'classtype_title', 'classtype_id classtype_name classtype_title'),
  ratings: layout('rid rating', 'warningtext', 'rid rating ratingwarning warningtext'),
  coauthors: layout('sid uid', '', 'sid uid'),
  reviews: layout(
    'reviewid review',
    'item sid psid seriesid chapid reviewer uid member date rating type',
    'reviewid item chapid reviewer uid review date rating respond type',
  ),
  series: layout('seriesid title', 'summary uid', `${SERIES} ${unnamed(7)}`, `${SERIES} ${unnamed(9)}`),
  inseries: layout('seriesid sid', 'subseriesid confirmed inorder', INSERIES, `${INSERIES} updated`),
  // Versions 2.0 and 1.1, whose column orders are not confirmed.
  genres: layout('gid genre', ''),
  warnings: layout('wid warning', ''),
};

export type TableName = keyof typeof LAYOUTS;

/** Where the two settings that matter are, in a dump that names no columns. */
export const SETTINGS_ORDER = names(`${unnamed(10)} storiespath store`);

export function splitTableName(table: string): { prefix: string; name: TableName | 'settings' } | undefined {
  const [, prefix = '', name = ''] = /^(.*)fanfiction_([a-z]+)$/.exec(table.toLowerCase()) ?? [];
  return name === 'settings' || Object.hasOwn(LAYOUTS, name)
    ? { prefix, name: name as TableName | 'settings' }
    : undefined;
}
