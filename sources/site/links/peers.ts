import { shareOf } from '../../../support/collections.js';

/** Each round drops the lowest level of a tree of indexes. Three are enough for topics, authors and stories. */
const ROUNDS = 3;

/**
 * Stories that recommend one another ("More by this author", "Related posts") link like indexes. But indexes form a
 * tree, which ends in pages that lead nowhere, while these form a web. Given the links of each page that is mostly
 * prose, returns those that are in such a web.
 */
export function findPeers(linksOfProse: Map<string, string[]>): Set<string> {
  let web = [...linksOfProse].filter(([, targets]) => targets.length >= 2);
  for (let round = 0; round < ROUNDS; round++) {
    const members = new Set(web.map(([path]) => path));
    web = web.filter(([, targets]) => shareOf(targets, (path) => members.has(path)) >= 0.5);
  }
  return new Set(web.map(([path]) => path));
}
