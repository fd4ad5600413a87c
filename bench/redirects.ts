import { apacheRules } from '../exporters/old-links/apache.js';
import { readTargets } from '../exporters/old-links/destinations.js';
import { LinkTable } from '../exporters/old-links/link-table.js';
import { nginxRules } from '../exporters/old-links/nginx.js';
import type { OldPage } from '../exporters/old-links/old-pages.js';
import { serveRules } from '../test/support/rule-servers.js';
import { median, report } from './rig.js';

const STORIES = 50_000;
const REQUESTS = 100;

/** The addresses of an eFiction site whose stories have three chapters each. */
function* pages(): Generator<OldPage[]> {
  for (let id = 1; id <= STORIES; id++) {
    yield [
      { url: `viewstory.php?sid=${id}`, destination: { kind: 'story', id, ordinal: 1 } },
      { url: `reviews.php?type=ST&item=${id}`, destination: { kind: 'reviews', id, ordinal: 1 } },
      ...[1, 2, 3].flatMap((ordinal) =>
        [`sid=${id}&chapter=${ordinal}`, `chapid=${3 * id + ordinal}`].map(
          (query): OldPage => ({ url: `viewstory.php?${query}`, destination: { kind: 'chapter', id, ordinal } }),
        ),
      ),
    ];
  }
}

/** How long real servers take to start with a large archive's rules, and to answer. */
export async function benchRedirects() {
  const table = await LinkTable.of(pages());
  console.log(`Redirects for ${STORIES} stories, ${table.count} addresses`);
  for (const kind of ['nginx', 'apache', 'htaccess'] as const) {
    const lines = (kind === 'nginx' ? nginxRules : apacheRules)(
      [...table.rules()],
      [...table.scripts.values()],
      readTargets({}),
      table,
    );
    const rules = Buffer.from([...lines].join(''), 'latin1');
    const began = performance.now();
    await using server = await serveRules(kind, rules);
    const startSeconds = (performance.now() - began) / 1000;
    const times = [];
    for (let id = 1; id <= STORIES; id += STORIES / REQUESTS) {
      const sent = performance.now();
      const location = await server.locationOf(`/viewstory.php?sid=${id}&textsize=0&chapter=2`);
      times.push(performance.now() - sent);
      if (location !== `/r/${id}/2`) throw new Error(`${kind} sent story ${id} to ${location}.`);
    }
    report(
      kind,
      `${(rules.length / 1e6).toFixed(1)} MB, starts in ${startSeconds.toFixed(1)} s, ${median(times).toFixed(1)} ms a request`,
    );
  }
}
