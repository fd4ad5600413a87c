import type { Warning } from '../../model/problems.js';
import type { FateRecord, IndexRecord } from '../../model/records.js';
import { longestPassage, WORDS } from './links/prose.js';
import type { Reading } from './read-site.js';
import type { Role } from './roles/roles.js';

/** The rules that say for certain what a page is, however much prose it has. */
const BEYOND_DOUBT = /^(?:look-of-indexes|digest|blog-list|settings)$/;

function fateOf(
  path: string,
  { is, reason }: Role,
  { repeats, site, listings }: Reading,
): Omit<FateRecord, 'kind' | 'path'> {
  if (is === 'excluded') return { fate: 'skipped', reason: `It was left out, since ${reason}.` };
  if (is === 'other') return { fate: 'site-page', reason: `It is no story, since ${reason}.` };
  const page = site.pages.get(path);
  const [post] = (listings.indexes.get(path)?.name === 'digest' && page && repeats.get(page)?.sources) || [];
  return { fate: 'index', reason: `It is an index, since ${reason}.`, copyOf: post?.path };
}

/** Says what became of each page that is no chapter, and warns where one has a story's worth of prose. */
export function* passedOver(
  reading: Reading,
  warningRecord: (path: string, warning: Warning) => IndexRecord,
): Generator<IndexRecord> {
  const { site, roles, stories, listings } = reading;
  yield { kind: 'read', indexes: [...listings.indexes.keys()].filter((path) => roles.get(path)?.is === 'index') };
  const prefaces = new Set(stories.map(({ contents }) => contents?.page));
  for (const [path, page] of site.pages) {
    const role = roles.get(path);
    if (!role || role.is === 'story') continue;
    yield { kind: 'fate', path, ...fateOf(path, role, reading) };
    const rule = listings.indexes.get(path) ?? role.verdict?.heard.find(({ weight }) => weight < 0);
    const isSettled =
      role.is === 'excluded' || page.told?.role || prefaces.has(page) || BEYOND_DOUBT.test(rule?.name ?? '');
    const passage = isSettled ? 0 : longestPassage(page, site);
    if (passage < WORDS.prose) continue;
    const message = `It has about ${passage} words of prose, but was not migrated: ${role.reason}.`;
    yield warningRecord(path, {
      code: 'doubtful-story',
      message,
      group: `passed-over ${rule?.name} ${page.template.like}`,
    });
  }
  // A story told in letters may look like a mailbox. It is not stored, so the operator must hear of it.
  for (const path of new Set([...listings.indexes.keys()].flatMap((index) => [...site.linksFrom(index)]))) {
    const kind = site.survey.files.get(path);
    if (kind?.role !== 'private' || site.pages.has(path)) continue;
    const message = `An index links to it, but it looks like ${kind.name}, so it was not migrated.`;
    yield warningRecord(path, { code: 'doubtful-story', message });
  }
  for (const [path, copyOf] of site.originals)
    yield { kind: 'fate', path, fate: 'copy', reason: `It is a copy of ${copyOf}.`, copyOf };
  for (const { path, kind, declared, scripted } of site.survey.outlines) {
    if (kind !== 'data') continue;
    if (declared.type === 'feed')
      yield { kind: 'fate', path, fate: 'index', reason: 'It is a feed, which repeats the site’s posts.' };
    else if (scripted.length > 0)
      yield { kind: 'fate', path, fate: 'index', reason: 'It holds a list of pages as data.' };
  }
}
