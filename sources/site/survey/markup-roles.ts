import { remembered } from '../../../support/remembered.js';
import { attribute } from '../../../text/html/elements.js';

/** What an element's own markup says that it holds. */
export type Region =
  | 'text'
  | 'notes'
  | 'article'
  | 'header'
  | 'footer'
  | 'aside'
  | 'menu'
  | 'control'
  | 'comments'
  | 'comment'
  | 'caption'
  | 'insert';

/** A value that an element's own markup says that it holds. */
export type Field = 'title' | 'author' | 'date' | 'summary' | 'tag';

export interface MarkupRole {
  /** As in a CSS selector, with the id and the first class only, and no numbers: `div#post-.entry`. */
  label: string;
  region: Region | undefined;
  field: Field | undefined;
  /** What it says of the whole page. */
  status: 'draft' | 'attachment' | undefined;
}

const REGION_OF_ELEMENT: Record<string, Region> = {
  article: 'article',
  header: 'header',
  footer: 'footer',
  aside: 'aside',
  nav: 'menu',
  form: 'menu',
  select: 'control',
  button: 'control',
  label: 'control',
  figcaption: 'caption',
};

const WORK = '(?:entry|post|article|story|chapter|blog|novel|book|fic|single|meta|[pe])-?';
const oneOf = (names: string): RegExp => new RegExp(`(?:^| )(?:${names})(?: |$)`);
const withWord = (words: string): RegExp => new RegExp(`(?:^|[ -])(?:${words})(?:[ -]|$)`);

/**
 * Tried in turn on an element's id, classes, `role`, `itemprop` and `rel`, in lower case and with hyphens between
 * words.
 */
const REGION_NAMES: [Region, RegExp][] = [
  [
    'comments',
    oneOf(
      'comments?-?(?:area|list|section|block|wrap(?:per)?|container|thread|respond|form|holder)|comments|respond|disqus-thread|kommentare|commentaires|comentarios',
    ),
  ],
  ['comment', oneOf('(?:li-|div-)?comment-?|kommentar|commentaire|comentario')],
  ['text', oneOf(`(?!book|blog)${WORK}(?:content|body|text|entry)|userstuff|markdown-body`)],
  ['notes', withWord('(?:end|foot|authors?)?notes?|warnings?|disclaimer|epigraph|dedication|bio')],
  [
    'menu',
    withWord(
      'nav\\w*|\\w*menu\\w*|bread-?crumbs?|pager|pagination|shar(?:e|ing)\\w*|social|related\\w*|bookmarks|skip|toolbar|tags',
    ),
  ],
  ['aside', withWord('side-?bar|complementary|widget|modal|popup|cookies?|advert\\w*|newsletter|subscribe')],
  ['footer', withWord('footer|contentinfo|colophon|rodape|meta(?:data)?')],
  ['header', withWord('header|masthead|banner')],
  ['article', oneOf('hentry|h-entry')],
  ['caption', withWord('caption')],
];
const FIELD_NAMES: [Field, RegExp][] = [
  ['author', oneOf(`(?:${WORK})?(?:author|byline|autor|auteur|writer)(?:-?name)?|fn`)],
  ['title', oneOf(`(?:${WORK})?(?:title|headline|titel|titre|titulo)|p-name`)],
  ['date', oneOf(`(?:${WORK}|dt-|pub-?)?(?:date(?:-published|-header)?|published|datum|fecha)`)],
  [
    'summary',
    oneOf(`(?:${WORK})?(?:summary|synopsis|sinopsis|sinopse|blurb|abstract|intro)|${WORK}(?:description|excerpt)`),
  ],
  ['tag', oneOf('tag|p-category')],
];
const DRAFT = oneOf('status-(?:draft|private|pending)|(?:is|post|entry)-draft');
const ATTACHMENT = oneOf('type-attachment');
/** `has-sidebar` and `tag-navy` say something about an element, and not what it is. */
const QUALIFIER = /(?:^| )(?:has|no|with|without|is|tag|category|author(?=-(?!name|notes?|bio)))-\S*/g;
const NAMING = /\s(?:class|id|role|itemprop|rel)\s*=/i;

const hyphenated = (names: string): string =>
  names
    .replace(/(?<=[a-z])(?=[A-Z])|[_-]+/g, '-')
    .replace(/\d+/g, '')
    .toLowerCase();

const roleOfNames = remembered((key): MarkupRole => {
  const [element = '', id = '', classes = '', others = ''] = key.split('\n');
  const typed = hyphenated(`${id} ${classes} ${others}`);
  const names = typed.replace(QUALIFIER, ' ');
  const [firstClass] = classes.split(' ');
  const named = REGION_NAMES.find(([, pattern]) => pattern.test(names))?.[0];
  const isExact = named === 'text' || named === 'notes' || named?.startsWith('comment');
  return {
    label: `${element}${id && `#${id}`}${firstClass && `.${firstClass}`}`,
    region: isExact ? named : (REGION_OF_ELEMENT[element] ?? named),
    field: element === 'time' ? 'date' : FIELD_NAMES.find(([, pattern]) => pattern.test(names))?.[0],
    status: DRAFT.test(typed) ? 'draft' : ATTACHMENT.test(typed) ? 'attachment' : undefined,
  };
});

/** `element` must be the name of a known element. */
export function markupRole(element: string, tag: string): MarkupRole {
  if (!NAMING.test(tag)) return roleOfNames(element);
  const value = (name: string): string => attribute(tag, name).slice(0, 200).replace(/\s+/g, ' ').replace(/\d+/g, '');
  return roleOfNames(
    `${element}\n${value('id')}\n${value('class')}\n${value('role')} ${value('itemprop')} ${value('rel')}`,
  );
}
