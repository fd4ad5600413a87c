import { posix } from 'node:path';
import { foldName } from '../../archive/locate.js';
import { type ArchiveView, viewArchive } from '../../archive/view.js';
import { isFailure } from '../../model/problems.js';
import type { ChapterRecord, StoryRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { apacheBarrier, apacheSaysNoindex } from './apache.js';
import { type Barrier, type RuleFile, strictest } from './barrier.js';
import { type Directive, parseHtaccess } from './htaccess.js';
import { parseRobots, type Robots, turnsRobotsAway } from './robots.js';
import { iisBarrier, parseWebConfig, type Setting } from './web-config.js';

/** What the old server did about one page. */
export interface Ruling {
  path: string;
  barrier: Barrier | undefined;
  isNoindex: boolean;
}

const RULE_FILE = /^(?:\.htaccess|web\.config|robots\.txt)$/i;
const SCRIPT = /\.(?:php\d?|cgi|pl|aspx?)$/i;
/**
 * Words that a rule file must have to restrict anything. Most only name error pages and the like, and if all are so,
 * the index need not be looked through for protected pages.
 */
const MAY_RESTRICT = /deny|order|require|rewriterule|redirect|robots|disallow|noindex|security|authoriz|handlers/i;
const LARGEST_RULE_FILE = 4 * 1024 * 1024;
const DEEPEST = 40;
/** Apache refuses every page under an .htaccess that it cannot read. */
const AS_IF_UNREADABLE = 'Require all denied';

/** The files of one kind, by their folders. */
class RuleFiles<Rules> {
  private readonly byFolder = new Map<string, { file: string; rules: Rules }>();

  constructor(texts: Map<string, string>, name: string, parse: (text: string) => Rules) {
    for (const [file, text] of texts)
      if (posix.basename(file).toLowerCase() === name)
        this.byFolder.set(foldName(posix.dirname(file)), { file, rules: parse(text) });
  }

  /** From the top of the backup down to the page's own folder. */
  above(path: string): RuleFile<Rules>[] {
    if (this.byFolder.size === 0) return [];
    const names = path.split('/');
    return names.flatMap((_, depth) => {
      const found = this.byFolder.get(foldName(names.slice(0, depth).join('/') || '.'));
      return found ? { ...found, inner: names.slice(depth).join('/') } : [];
    });
  }
}

/**
 * The rule files and the scripts in the archive's folder, below it and above it. Dot folders count: they were served
 * too.
 */
function findServerFiles(backup: ArchiveView, root: string): string[] {
  const above = root === '.' ? [] : root.split('/').map((_, depth, names) => names.slice(0, depth).join('/') || '.');
  const folders = [...above, root];
  const visited = new Set([backup.resolve(root)]);
  const found: string[] = [];
  for (const [at, folder] of folders.entries())
    for (const { name, kind } of backup.entries(folder)) {
      if (kind === 'file') {
        if (RULE_FILE.test(name) || SCRIPT.test(name)) found.push(posix.join(folder, name));
        continue;
      }
      const path = posix.join(folder, name);
      const isInside = at >= above.length && path.split('/').length <= DEEPEST;
      if (isInside && visited.size < visited.add(backup.resolve(path)).size) folders.push(path);
    }
  return found;
}

/** The .htaccess, web.config and robots.txt files of a backup. Paths in here are from the backup's top. */
export class ServerRules {
  /** Each file's text, by its path. */
  readonly texts = new Map<string, string>();
  private readonly root: string;
  private readonly backup: ArchiveView;
  private readonly scripts = new Map<string, string>();
  private readonly htaccess: RuleFiles<Directive[]>;
  private readonly webConfigs: RuleFiles<Setting[]>;
  private readonly robots: RuleFiles<Robots>;

  constructor({ archive: { layout }, decode }: OpenedSource) {
    this.root = layout.root;
    // Only an `ignore` that names a rule file lifts its rules; a broad one such as `.*` must not publish anything.
    const ignore = layout.ignore.filter((glob) => RULE_FILE.test(posix.basename(glob)));
    this.backup = viewArchive({ ...layout, root: '.', ignore });
    for (const path of findServerFiles(this.backup, this.root)) {
      const name = posix.basename(path).toLowerCase();
      if (SCRIPT.test(name)) this.scripts.set(name, this.scripts.get(name) ?? path);
      else {
        const file = this.backup.readFile(path, LARGEST_RULE_FILE);
        this.texts.set(path, isFailure(file) ? AS_IF_UNREADABLE : decode(file.bytes).utf8.toString());
      }
    }
    if (![...this.texts.values()].some((text) => MAY_RESTRICT.test(text))) this.texts.clear();
    this.htaccess = new RuleFiles(this.texts, '.htaccess', parseHtaccess);
    this.webConfigs = new RuleFiles(this.texts, 'web.config', parseWebConfig);
    this.robots = new RuleFiles(this.texts, 'robots.txt', parseRobots);
  }

  /** Undefined for a page that was open to everyone. `storiesFolder` is where the old software read its texts. */
  about(page: Pick<ChapterRecord, 'path' | 'url' | 'slice'>, storiesFolder?: string): Ruling | undefined {
    if (this.texts.size === 0) return undefined;
    const [, script = '', query = ''] = /([^/?]*)(\?.*)?$/.exec(page.url ?? '') ?? [];
    const isFromScript = page.slice !== undefined || (query !== '' && !page.path.includes('?'));
    const knownScript = this.scripts.get(script.toLowerCase());
    // Where a script such as viewstory.php showed the text, the rules that count are the script's. Rules on the text's
    // own folder only stopped browsers from going round the script.
    const served = !isFromScript
      ? this.asOnDisk(page.path)
      : (knownScript ?? posix.join(this.root, posix.dirname(storiesFolder ?? '.'), script));
    const htaccess = this.htaccess.above(served);
    const found = strictest([apacheBarrier(htaccess), iisBarrier(this.webConfigs.above(served))]);
    // A backup that lacks the script is only its data folder. A denial there stopped browsers from going round the
    // script, and did not hide the stories.
    const barrier = isFromScript && !knownScript && found?.kind === 'denial' ? undefined : found;
    const ownAddress = URL.parse(page.url ?? '')?.pathname;
    const isNoindex =
      apacheSaysNoindex(htaccess) ||
      this.robots
        .above(served)
        .some(({ rules, inner }) =>
          [`/${inner}`, ownAddress].some((address) => address && turnsRobotsAway(rules, address + query)),
        );
    return barrier || isNoindex ? { path: page.path, barrier, isNoindex } : undefined;
  }

  /** An index may spell a name in another case than the file has, and `<Files>` goes by the file. */
  private asOnDisk(given: string): string {
    const path = posix.join(this.root, given);
    const name = posix.basename(this.backup.resolve(path) ?? '');
    return name.toLowerCase() === posix.basename(path).toLowerCase() ? posix.join(posix.dirname(path), name) : path;
  }
}

/** One protected page protects its whole story: the chapters around it would give much of it away. */
export function underRulings(story: StoryRecord, rulings: Ruling[]): StoryRecord {
  const denied = rulings.find(({ barrier }) => barrier?.kind === 'denial');
  const tags = story.tags ?? [];
  const needsTag =
    rulings.some(({ barrier }) => barrier?.kind === 'password') &&
    !tags.some(({ kind, name }) => kind === 'restriction' && name === 'members-only');
  return {
    ...story,
    ...(needsTag && { tags: [...tags, { kind: 'restriction', name: 'members-only' }] }),
    ...(denied && { heldBack: `The old server refused ${denied.path} to everyone, by ${denied.barrier?.file}.` }),
    ...(rulings.some(({ isNoindex }) => isNoindex) && { isNoindex: true }),
  };
}
