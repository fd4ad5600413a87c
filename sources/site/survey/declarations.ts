import { decodeHTML } from 'entities/decode';
import { attribute } from '../../../text/html/elements.js';
import type { PageText } from './page-text.js';

/** What a page says of itself outside its text: in its head, as Open Graph or schema.org data, or in front matter. */
export interface Declared {
  /** Its `<title>`. */
  title?: string;
  headline?: string;
  siteName?: string;
  author?: string;
  date?: string;
  description?: string;
  language?: string;
  base?: string;
  canonical?: string;
  next?: string;
  /** A blog's software says what each page is, mostly in the classes of its `<body>`. */
  type?: 'post' | 'list' | 'attachment' | 'redirect' | 'feed';
  tags?: string[];
  isNoindex?: boolean;
  isDraft?: boolean;
}

type TextKey = Exclude<keyof Declared, 'type' | 'tags' | 'isNoindex' | 'isDraft'>;

/** The names of `<meta>` tags and of the keys of front matter. */
const KEYS: [TextKey, RegExp][] = [
  ['headline', /^(?:og:title|dc\.title|title)$/i],
  ['siteName', /^og:site_name$/i],
  ['author', /^(?:(?:article:|book:|og:novel:)?author|dc\.creator)$/i],
  ['date', /^(?:article:published_time|dc\.date|date)$/i],
  ['description', /^(?:(?:og:|dc\.)?description|summary)$/i],
  ['language', /^(?:content-language|lang(?:uage)?)$/i],
];
const BODY_TYPES: [Declared['type'], RegExp][] = [
  ['attachment', /(?:^| )(?:single-)?attachment(?: |$)/],
  ['post', /(?:^| )(?:single-post|post-template)(?: |$)/],
  [
    'list',
    /(?:^| )(?:archive (?:.* )?(?:tag|category|author|date)|home blog|search-results|(?:tag|author)-template)(?: |$)/,
  ],
];
const WORK_TYPE = /Article|Posting|Chapter|ShortStory|Book|CreativeWork|Poem/;
const FEED = /^\s*(?:<\?[^>]*>\s*|<!--[^>]*>\s*){0,4}<(?:rss|feed|rdf:RDF|urlset|sitemapindex)[\s>]/;
const LONGEST_VALUE = 1000;

const oneLine = (text: string): string => text.slice(0, LONGEST_VALUE).replace(/\s+/g, ' ').trim();

function declare(declared: Declared, name: string, value: string): void {
  const key = KEYS.find(([, pattern]) => pattern.test(name))?.[0];
  // Open Graph allows the address of a profile in place of a name.
  if (key && value && !/^https?:/.test(value)) declared[key] ??= oneLine(value);
  if (name === 'article:tag' && value) declared.tags = [...(declared.tags ?? []), oneLine(value)];
  if (/^(?:robots|googlebot)$/i.test(name) && /noindex|noarchive|none/i.test(value)) declared.isNoindex = true;
  if (/^refresh$/i.test(name) && /^\s*\d\s*[;,]\s*url/i.test(value)) declared.type = 'redirect';
  if (/^(?:draft:true|published:false|\w*status:(?:draft|private))$/i.test(`${name}:${value}`)) declared.isDraft = true;
}

type Json = Record<string, unknown>;
const objectsIn = (value: unknown): Json[] =>
  [value].flat().filter((item): item is Json => typeof item === 'object' && item !== null);

function readLinkedData(declared: Declared, script: string): void {
  let nodes: Json[];
  try {
    const top = objectsIn(JSON.parse(script.slice(script.indexOf('>') + 1, script.lastIndexOf('<'))));
    nodes = top.flatMap((node) => [node, ...objectsIn(node['@graph'])]);
  } catch {
    return;
  }
  const work = nodes.find((node) => WORK_TYPE.test(String(node['@type'])));
  if (!work) return;
  const text = (value: unknown): string => (typeof value === 'string' ? decodeHTML(value) : '');
  const people = objectsIn(work.author)
    .map((author) => nodes.find((node) => !author.name && node['@id'] === author['@id']) ?? author)
    .filter((author) => author['@type'] !== 'Organization');
  declare(declared, 'title', text(work.headline));
  declare(declared, 'author', text(work.author) || people.map(({ name }) => text(name)).join(', '));
  declare(declared, 'date', text(work.datePublished));
  declare(declared, 'status', text(work.creativeWorkStatus));
}

function readTag(declared: Declared, tag: string): void {
  const value = (name: string): string => attribute(tag.slice(0, 2 * LONGEST_VALUE), name);
  const element = /^<(\w+)/.exec(tag)?.[1]?.toLowerCase();
  if (element === 'title') declared.title ??= oneLine(decodeHTML(tag.replace(/<[^<>]*>/g, '')));
  else if (element === 'html') declare(declared, 'lang', value('lang') || value('xml:lang'));
  else if (element === 'base') declared.base ||= value('href');
  else if (element === 'meta')
    declare(declared, value('name') || value('property') || value('http-equiv'), value('content'));
  else if (element === 'body') declared.type ??= BODY_TYPES.find(([, pattern]) => pattern.test(value('class')))?.[0];
  else if (element === 'script' && /^[^>]*ld\+json/i.test(tag)) readLinkedData(declared, tag);
  else if (element === 'link') {
    const relation = value('rel').toLowerCase();
    if (relation === 'canonical' || relation === 'next') declared[relation] ??= value('href');
  }
}

export function readDeclarations({ utf8, declaring, frontMatter, status }: PageText): Declared {
  const declared: Declared = status === 'draft' ? { isDraft: true } : { type: status };
  if (FEED.test(utf8.toString('latin1', 0, LONGEST_VALUE))) return { type: 'feed' };
  for (const [, name = '', value = ''] of frontMatter.matchAll(/^(\w+) *[:=] *["']?(.*?)["']? *$/gm))
    declare(declared, name, value);
  for (const { start, end } of declaring) readTag(declared, utf8.toString('utf8', start, end));
  return declared;
}
