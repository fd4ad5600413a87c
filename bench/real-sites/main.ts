// The gate of the site reader: migrates each real site in a folder, prints each miss, and exits 1 if any score is below
// the pinned one. docs/sites.md says how to get the sites.

import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { printableJson } from '../../text/terminal.js';
import { type Rig, startRig } from '../rig.js';
import { fallenBelow, hashedPath, type Key, overall, type StoredChapter, score, type Tally } from './score.js';

const KEYS = new URL('./keys/', import.meta.url);
const PINNED = new URL('./pinned.json', import.meta.url);

const STORED = `SELECT u.url, c.story_id AS storyId, c.sort_order AS position, v.title, t.chapter_title, r.title AS series,
    CONCAT_WS(' ', v.summary, t.chapter_summary, r.summary) AS summary,
    s.is_published + 0 AND t.is_published + 0 AS isPublished, m.series_id AS seriesId, m.sort_order AS placeInSeries,
    CONCAT_WS(' ', n.pen_name, (SELECT GROUP_CONCAT(o.pen_name SEPARATOR ' ') FROM @story_coauthors a
      JOIN @pen_name_versions o USING (pen_name_id) WHERE a.story_id = s.story_id)) AS author,
    CONCAT_WS(' ', t.chapter_disclaimer, t.chapter_pre_notes, t.chapter_body, t.chapter_post_notes) AS text
  FROM @legacy_urls u JOIN @chapters c ON c.chapter_id = u.chapter_id JOIN @chapter_content t ON t.chapter_id = c.chapter_id
  JOIN @stories s ON s.story_id = c.story_id JOIN @story_versions v ON v.story_id = s.story_id
  JOIN @pen_name_versions n ON n.pen_name_id = s.pen_name_id
  LEFT JOIN @series_stories m ON m.story_id = s.story_id LEFT JOIN @series r ON r.series_id = m.series_id`;

async function migrateAndScore(rig: Rig, name: string, folder: string) {
  const key: Key = JSON.parse(readFileSync(new URL(`${name}.json`, KEYS), 'utf8'));
  const root = existsSync(join(folder, key.root)) ? join(folder, key.root) : folder;
  const config = join(rig.scratch, 'settings.json');
  const left = readdirSync(root).filter((top) => key.leaveOut.includes(hashedPath(top)));
  writeFileSync(config, JSON.stringify({ ignore: left.map((top) => `${top}/**`) }));
  const database = `site_${name}`;
  await rig.ficferry(database, 'migrate', root, '--config', config);
  const problems = [
    ...(await rig.ficferry(database, 'failures')).result,
    ...(await rig.ficferry(database, 'warnings')).result,
  ];
  const stored: StoredChapter[] = (await rig.sql(STORED.replaceAll('@', `${database}.`))).map((row) => ({
    ...row,
    path: decodeURIComponent(row.url).replace(/^\/+/, ''),
    titles: [row.title, row.chapter_title, row.series ?? ''],
  }));
  await rig.sql(`DROP DATABASE ${database}`);
  const paths = new Map(readdirSync(root, { recursive: true }).map((path) => [hashedPath(String(path)), String(path)]));
  return score(key, stored, problems, (hashed) => paths.get(hashed) ?? hashed);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { pin: { type: 'boolean' } } });
const [folder, ...chosen] = positionals;
const known = readdirSync(KEYS).map((file) => file.replace('.json', ''));
const names = chosen.length > 0 ? chosen : known;
const absent = names.filter((name) => !folder || !known.includes(name) || !existsSync(join(folder, name)));
if (absent.length > 0) {
  console.error('Usage: npm run gate -- FOLDER [SITE…] [--pin]\nFOLDER needs a checkout of each of these:');
  for (const name of absent) {
    const key = known.includes(name) && JSON.parse(readFileSync(new URL(`${name}.json`, KEYS), 'utf8'));
    console.error(`  ${name}: ${key ? `github.com/${key.repository} at ${key.commit}` : 'no key has this name'}`);
  }
  process.exit(1);
}

const pinned: Record<string, Tally> = JSON.parse(readFileSync(PINNED, 'utf8'));
const rig = await startRig(mkdtempSync(join(tmpdir(), 'ficferry-gate-')), 1);
const tallies: Record<string, Tally> = {};
try {
  for (const name of names) {
    const { tally, misses } = await migrateAndScore(rig, name, join(folder, name));
    const fallen = values.pin ? [] : fallenBelow(pinned[name] ?? {}, tally);
    tallies[name] = tally;
    const counts = Object.entries(tally).map(([measure, count]) => `${measure} ${count.join('/')}`);
    console.log(`${name}: ${counts.join(', ')}`);
    for (const { measure, path, got } of misses) console.log(`  ${measure}: ${printableJson([path, got])}`);
    if (fallen.length > 0) {
      console.log(`  BELOW THE PINNED SCORE in ${fallen.join(', ')}`);
      process.exitCode = 1;
    }
  }
} finally {
  await rig.stop();
  rmSync(rig.scratch, { recursive: true, force: true });
}
const means = Object.entries(overall(Object.values(tallies)));
console.log(`All: ${means.map(([measure, share]) => `${measure} ${share.toFixed(1)}%`).join(', ')}`);
if (values.pin) {
  const lines = Object.entries({ ...pinned, ...tallies }).map((site) =>
    site.map((it) => JSON.stringify(it)).join(': '),
  );
  writeFileSync(PINNED, `{\n${lines.join(',\n')}\n}\n`);
}
