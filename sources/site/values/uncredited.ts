import { posix } from 'node:path';
import { groupBy } from '../../../support/collections.js';
import { separateNames } from '../entries/titled-names.js';
import type { SiteMap } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import type { FactReader } from '../templates/page-facts.js';
import { noFields } from '../wording/fields.js';
import { namesAuthors } from '../wording/words.js';
import type { Work } from '../works/works.js';
import { firstPath } from '../works/works.js';
import type { Description } from './describe-work.js';
import { titleFromPath } from './describe-work.js';
import { SURE } from './evidence.js';

type DescribedWork = Work & { description: Description };

const FEWEST_FOLDERS = 3;
const letters = (text: string): string => folded(text).replaceAll(' ', '');

/** Where folders are named for the writers of the stories in them, a story that names nobody is its folder's writer's. */
function creditByFolder(works: DescribedWork[]): void {
  const folders = [...groupBy(works, (work) => posix.dirname(firstPath(work)))].map(([path, inside]) => {
    const names = inside.flatMap(({ description: { author } }) =>
      author && author.weight >= SURE ? author.value : [],
    );
    const key = letters(posix.basename(path));
    const isNamesake = (name: string): boolean =>
      letters(name) === key || (key.length > 3 && letters(name).includes(key));
    return { path, inside, isCredited: names.length > 0, writer: names.find(isNamesake) };
  });
  const named = folders.filter(({ writer }) => writer).length;
  const isCustom = named >= FEWEST_FOLDERS && named > 0.6 * folders.filter(({ isCredited }) => isCredited).length;
  for (const { path, inside, writer, isCredited } of folders) {
    const value =
      writer ??
      ((isCustom || namesAuthors(posix.basename(posix.dirname(path)))) && !isCredited && path !== '.'
        ? titleFromPath(`${path}.txt`)
        : undefined);
    for (const { description } of inside)
      if (value && (description.author?.weight ?? 0) < 3)
        description.author = { value, weight: 3, basis: 'the name of its folder' };
  }
}

/** A name alone on a line, or an address, says little, unless other stories are surely by that writer. */
function creditKnownWriters(works: DescribedWork[], site: SiteMap, facts: FactReader): void {
  const sure = works.flatMap(({ description: { author } }) => (author && author.weight >= SURE ? author : []));
  const byName = new Map(sure.map(({ value }) => [folded(value), value]));
  const byAddress = groupBy(sure, ({ email = '' }) => email.toLowerCase());
  for (const work of works) {
    const [page, { description }] = [site.pages.get(firstPath(work)), work];
    if (!page || (description.author?.weight ?? 0) >= 4) continue;
    const { credits, email } = facts.of(page);
    const named = credits.find(
      (line) => line !== folded(description.title.value) && line.length > 3 && byName.has(line),
    );
    const [owner, rival] = new Set(email ? byAddress.get(email.toLowerCase())?.map(({ value }) => value) : []);
    const value = byName.get(named ?? '') ?? (rival ? undefined : owner);
    if (value)
      description.author = {
        value,
        weight: 4,
        email,
        basis: `a name or an address in ${page.path} that other stories have`,
      };
  }
}

/** Loose files are often called "Name - Title". */
function creditByFileName(works: DescribedWork[]): void {
  const loose = works.filter(({ entries }) => entries.length === 0);
  const names = loose.map((work) => ({ ...noFields(), title: posix.parse(firstPath(work)).name.replaceAll('_', ' ') }));
  separateNames(names);
  for (const [at, { description }] of loose.entries()) {
    const { title = '', unlabelled: [name] = [] } = names[at] ?? {};
    const basis = 'the name of its file';
    if (name) description.author ??= { value: name.text, weight: 3, basis };
    if (name && description.title.weight < SURE + 0.5) description.title = { value: title, weight: 3, basis };
  }
}

/** Finds writers for the stories that name none, from what is known of the others. */
export function creditUncredited(works: DescribedWork[], site: SiteMap, facts: FactReader): void {
  creditKnownWriters(works, site, facts);
  creditByFileName(works);
  creditByFolder(works);
}
