import type { Line } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { isTurn } from '../wording/words.js';
import { ownWords } from './prose.js';
import type { SiteMap } from './site-map.js';

const MOST_WORDS = 80;
const MOST_LINES = 30;
const GROWTH = 5;

/**
 * Whether the line is the way through a gateway: a frameset or a warning that stands before one story. Every gateway
 * has the same line, but it is no menu, since each time it is the only way to a far longer page.
 */
export function isGateway(page: Page, line: Line, site: SiteMap): boolean {
  if (page.lines.length > MOST_LINES || site.places.timesSeen(line) < 3) return false;
  const words = ownWords(page, site);
  const [path = '', other] = [...site.linksFrom(page.path)].filter(
    (target) => site.timesLinked(target) === 1 && site.pages.has(target),
  );
  const story = site.pages.get(path);
  if (!story || other || words >= MOST_WORDS || ownWords(story, site) <= GROWTH * Math.max(words, 20)) return false;
  // A title recurs too, but at the top of its own story.
  const isTitle = story.lines.some(({ signature }) => signature === line.signature);
  return !isTitle && site.references(page, line).some(({ text, target }) => target.path === path && !isTurn(text));
}
