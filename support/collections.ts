export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

export function tally<Key>(keys: Iterable<Key>): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** The first of the items that score highest. */
export function best<Item>(items: Iterable<Item>, scoreOf: (item: Item) => number): Item | undefined {
  let leader: { item: Item; score: number } | undefined;
  for (const item of items) {
    const score = scoreOf(item);
    if (!leader || score > leader.score) leader = { item, score };
  }
  return leader?.item;
}

export const commonest = <Key>(keys: Iterable<Key>): Key | undefined => best(tally(keys), ([, count]) => count)?.[0];

export const sum = <Item>(items: Item[], amountOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + amountOf(item), 0);

/** From 0 to 1; 0 where there are no items. */
export const shareOf = <Item>(items: Item[], holds: (item: Item) => unknown): number =>
  items.filter(holds).length / (items.length || 1);

export function inPieces<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
