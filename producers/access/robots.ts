import { addTo, best } from '../../support/collections.js';

interface RobotRule {
  isAllowed: boolean;
  pattern: string;
}

/** The rules for each robot that a robots.txt names. */
export type Robots = Map<string, RobotRule[]>;

/**
 * Only rules for these robots show that a page was not meant to be found. A rule for another, such as a site copier,
 * says only that the robot was unwelcome.
 */
const SEARCH_ROBOTS = ['*', 'googlebot', 'bingbot', 'ia_archiver'];

function unescaped(path: string): string {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

export function parseRobots(text: string): Robots {
  const robots: Robots = new Map();
  let group: string[] = [];
  let hasRules = false;
  for (const line of text.split('\n')) {
    const [, typed = '', value = ''] = /^\s*([a-z-]+)\s*:([^#]*)/i.exec(line) ?? [];
    const [field, pattern] = [typed.toLowerCase(), unescaped(value.trim())];
    if (field === 'user-agent') [group, hasRules] = [[...(hasRules ? [] : group), pattern.toLowerCase()], false];
    if (!/^(?:allow|disallow|noindex)$/.test(field)) continue;
    hasRules = true;
    for (const robot of group.filter((name) => SEARCH_ROBOTS.includes(name)))
      if (pattern) addTo(robots, robot, { isAllowed: field === 'allow', pattern: pattern.replace(/^(?![/*])/, '/') });
  }
  return robots;
}

/** A pattern is the start of an address. `*` is any text, and a last `$` is the address's end. */
function matches(pattern: string, address: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const whole = `${address}$`;
  let at = whole.startsWith(first) ? first.length : -1;
  for (const part of rest) at = at < 0 || !whole.includes(part, at) ? -1 : whole.indexOf(part, at) + part.length;
  return at >= 0;
}

/** The longest rule that matches decides, and of two as long, the one that allows. `address` starts with a slash. */
export function turnsRobotsAway(robots: Robots, address: string): boolean {
  return [...robots.values()].some((rules) => {
    const matching = rules.filter(({ pattern }) => matches(pattern, unescaped(address)));
    return best(matching, ({ pattern, isAllowed }) => 2 * pattern.length + Number(isAllowed))?.isAllowed === false;
  });
}
