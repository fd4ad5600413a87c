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
    'email date bio',
    'uid penname realname email bio image date admincreated password',
    'uid penname realname email website bio image date admincreated password',
  ),
  stories: layout(
    'sid title uid',
    'summary storynotes catid classes charid gid wid rid date updated coauthors validated completed count counter psid inorder chapter storytext challenges',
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
    'parentcatid description',
    'catid parentcatid category description image locked leveldown displayorder numitems',
  ),
  characters: layout('charid', 'charname character catid bio', 'charid catid charname bio image'),
  classes: layout('class_id class_type class_name', '', 'class_id class_type class_name'),
  classtypes: layout('classtype_id classtype_name', 'classtype_title', 'classtype_id classtype_name classtype_title'),
  ratings: layout('rid rating', 'ratingwarning warningtext', 'rid rating ratingwarning warningtext'),
  coauthors: layout('sid uid', '', 'sid uid'),
  reviews: layout(
    'reviewid review',
    'item sid psid seriesid chapid reviewer uid member date rating respond type',
    'reviewid item chapid reviewer uid review date rating respond type',
  ),
  series: layout('seriesid title', 'summary uid', `${SERIES} ${unnamed(7)}`, `${SERIES} ${unnamed(9)}`),
  inseries: layout('seriesid sid', 'subseriesid confirmed inorder', INSERIES, `${INSERIES} updated`),
  challenges: layout('chalid title', '', 'chalid challenger uid title catid characters summary responses'),
  // Versions 2.0 and 1.1, whose column orders are not confirmed.
  genres: layout('gid genre', ''),
  warnings: layout('wid warning', ''),
};

export type TableName = keyof typeof LAYOUTS;

/** Where the settings that matter are, in a dump that names no columns. */
export const SETTINGS_ORDER = names(`${unnamed(3)} url - tableprefix - - language - storiespath store`);

/** Tables that hold what people wrote, and are not migrated. */
export const LEFT_BEHIND = new Map(
  Object.entries({
    news: 'news posts',
    comments: 'comments on news',
    favorites: 'favourites',
    favstor: 'favourite stories',
    favauth: 'favourite authors',
    favseries: 'favourite series',
    messages: 'custom pages and messages',
    authorinfo: 'profile fields',
    challenges: 'challenge prompts',
    shoutbox: 'shoutbox messages',
    poll: 'polls',
    recommendations: 'recommendations',
  }),
);

export const isRead = (name: string): name is TableName => Object.hasOwn(LAYOUTS, name);

export function splitTableName(table: string): { prefix: string; name: string } | undefined {
  const [, prefix = '', name] = /^(.*)fanfiction_([a-z_]+)$/.exec(table.toLowerCase()) ?? [];
  return name === undefined ? undefined : { prefix, name };
}
