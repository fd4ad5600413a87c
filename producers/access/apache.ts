// Works out whether Apache would have served a page to a stranger, and to a member with a password.

import { posix } from 'node:path';
import { type Barrier, type RuleFile, strictest } from './barrier.js';
import { coversFile, type Directive, decided, GENERATIONS, type Generation, matchesPattern } from './htaccess.js';

type Htaccess = RuleFile<Directive[]>;

/** The lines at the top of one file, or those of one of its `<Files>` sections. */
interface Scope {
  file: string;
  /** The directives that apply to a GET request. */
  lines: Directive[];
  /** All the directives, with those that a `<Limit>` keeps to other methods. Even those replace a parent folder's. */
  allLines: Directive[];
}

const isLimit = ({ name }: Directive): boolean => name === 'limit' || name === 'limitexcept';
const limitsGet = ({ name, words }: Directive): boolean =>
  words.some((method) => /^(?:GET|HEAD)$/i.test(method)) === (name === 'limit');

const scopeOf = (file: string, directives: Directive[]): Scope => ({
  file,
  lines: directives.flatMap((line) => (!isLimit(line) ? line : limitsGet(line) ? line.children : [])),
  allLines: directives.flatMap((line) => (isLimit(line) ? line.children : line)),
});

/** In the order in which Apache merges them: every folder from the top, and then every folder's `<Files>` sections. */
function scopesOf(files: Htaccess[]): Scope[] {
  return [
    ...files.map(({ file, rules }) => scopeOf(file, rules)),
    ...files.flatMap(({ file, rules, inner }) =>
      rules.filter((line) => coversFile(line, posix.basename(inner))).map(({ children }) => scopeOf(file, children)),
    ),
  ];
}

const named = (lines: Directive[], name: string): Directive[] => lines.filter((line) => line.name === name);
const lastWords = (lines: Directive[], name: string): string =>
  named(lines, name).at(-1)?.words.join('').toLowerCase() ?? '';
const lastScopeWith = (scopes: Scope[], names: RegExp): Scope | undefined =>
  scopes.findLast(({ allLines }) => allLines.some(({ name }) => names.test(name)));

/** Whether `Order`, `Allow` and `Deny` let a stranger in, who has none of the addresses or variables that they name. */
function admitsHost(lines: Directive[]): boolean {
  const namesEveryone = (name: string): boolean =>
    named(lines, name).some(({ words }) => words.some((word) => /^(?:all$|env=!)/i.test(word)));
  const [isAllowed, isDenied] = [namesEveryone('allow'), namesEveryone('deny')];
  return /^(?:allow|mutual)/.test(lastWords(lines, 'order')) ? isAllowed && !isDenied : isAllowed || !isDenied;
}

const REQUIREMENT = /^require(?:all|any|none)?$/;
const BY_ACCOUNT = /^(?:valid-user|user|group|(?:dbm|dbd|ldap|file)-.*)$/i;

/**
 * Whether a visitor meets one `Require`, or a section of them. Undefined where it neither allows nor denies, as with a
 * `Require not` that does not match.
 */
function meets({ name, words, children }: Directive, isMember: boolean): boolean | undefined {
  if (name !== 'require') {
    const answers = scopeOf('', children)
      .lines.filter((line) => REQUIREMENT.test(line.name))
      .map((line) => meets(line, isMember));
    if (name === 'requirenone') return answers.includes(true) ? false : undefined;
    const decisive = name === 'requireany';
    return answers.includes(decisive) ? decisive : answers.find((answer) => answer !== undefined);
  }
  const [kind = '', ...values] = words.map((word) => word.toLowerCase());
  if (kind === 'not') return meets({ name, words: values, children }, false) ? false : undefined;
  if (kind === 'all') return values[0] === 'granted';
  return kind === 'method' ? values.includes('get') : isMember && BY_ACCOUNT.test(kind);
}

function isAuthorised(scopes: Scope[], isMember: boolean): boolean {
  let answer = true;
  for (const { lines, allLines } of scopes) {
    const merging = lastWords(lines, 'authmerging');
    if (!allLines.some(({ name }) => REQUIREMENT.test(name))) continue;
    const hasSay = lines.some(({ name }) => REQUIREMENT.test(name));
    const own = !hasSay || meets({ name: 'requireany', words: [], children: lines }, isMember) === true;
    answer = merging === 'and' ? answer && own : merging === 'or' ? answer || own : own;
  }
  return answer;
}

function byAccessRules(scopes: Scope[], generation: Generation): Barrier | undefined {
  const hosts = lastScopeWith(
    scopes,
    generation === '2.4' ? /^(?:order|allow|deny|satisfy)$/ : /^(?:order|allow|deny)$/,
  );
  const accounts = lastScopeWith(scopes, REQUIREMENT);
  const isHostAdmitted = admitsHost(hosts?.lines ?? []);
  const satisfy = generation === '2.4' ? hosts : lastScopeWith(scopes, /^satisfy$/);
  const isEitherEnough = lastWords(satisfy?.lines ?? [], 'satisfy') === 'any';
  const admits = (isMember: boolean): boolean => {
    if (!isEitherEnough) return isHostAdmitted && isAuthorised(scopes, isMember);
    // Only 2.4 takes the absence of any `Require` for a requirement that is met.
    return isHostAdmitted || (isAuthorised(scopes, isMember) && (generation === '2.4' || accounts !== undefined));
  };
  if (admits(false)) return undefined;
  if (admits(true)) return { kind: 'password', file: accounts?.file ?? '' };
  return { kind: 'denial', file: (isHostAdmitted ? accounts : hosts)?.file ?? '' };
}

/**
 * Finds a refusal such as `RewriteRule ^drafts/ - [F]`. Only the nearest file with rewrite rules counts. A rule with a
 * `RewriteCond` is skipped, since it applies to some visitors only.
 */
function byRewriting(files: Htaccess[]): Barrier | undefined {
  const nearest = files.findLast(({ rules }) => rules.some(({ name }) => name.startsWith('rewrite')));
  const lines = files.flatMap(({ rules }) => rules);
  if (!nearest || lastWords(lines, 'rewriteengine') !== 'on') return undefined;
  const steps = nearest.rules.filter(({ name }) => name === 'rewriterule' || name === 'rewritecond');
  for (const [at, { name, words }] of steps.entries()) {
    if (name !== 'rewriterule' || steps[at - 1]?.name === 'rewritecond') continue;
    const [pattern = '', , typedFlags = ''] = words;
    const flags = typedFlags.toLowerCase().split(/[[\],]/);
    const ignoresCase = flags.includes('nc') || flags.includes('nocase');
    if (matchesPattern(pattern.replace(/^!/, ''), nearest.inner, ignoresCase) === pattern.startsWith('!')) continue;
    if (flags.some((flag) => /^(?:f|forbidden|g|gone|r(?:edirect)?=4\d\d)$/.test(flag)))
      return { kind: 'denial', file: nearest.file };
    if (flags.some((flag) => /^(?:l|last|end)$/.test(flag))) break;
  }
  return undefined;
}

/**
 * Finds a refusal such as `Redirect gone /old.html`. The address starts at the site's top, which is not known, so the
 * .htaccess file's folder and each one above it are tried.
 */
function byRedirecting({ file, rules, inner }: Htaccess): Barrier | undefined {
  const folders = file.split('/').slice(0, -1);
  const addresses = [...folders, ''].map((_, at) => `/${[...folders.slice(at), inner].join('/')}`);
  const isRefused = rules.some(({ name, words: [status = '', place = ''] }) => {
    if (!/^(?:gone|4\d\d)$/i.test(status)) return false;
    if (name === 'redirectmatch') return addresses.some((address) => matchesPattern(place, address));
    return name === 'redirect' && addresses.some((address) => `${address}/`.startsWith(place.replace(/\/?$/, '/')));
  });
  return isRefused ? { kind: 'denial', file } : undefined;
}

const asRead = (files: Htaccess[], generation: Generation): Htaccess[] =>
  files.map((each) => ({ ...each, rules: decided(each.rules, generation) }));

/** `files` are those of the page's folder and of the folders above it, from the top. */
export function apacheBarrierIn(generation: Generation, given: Htaccess[]): Barrier | undefined {
  const files = asRead(given, generation);
  const barrier = byAccessRules(scopesOf(files), generation);
  return strictest([barrier, byRewriting(files), ...files.map(byRedirecting)]);
}

/** A backup does not say whether Apache 2.2 or 2.4 served it, so the stricter of their answers is taken. */
export const apacheBarrier = (files: Htaccess[]): Barrier | undefined =>
  strictest(GENERATIONS.map((generation) => apacheBarrierIn(generation, files)));

/** `Header set X-Robots-Tag noindex`. */
export const apacheSaysNoindex = (files: Htaccess[]): boolean =>
  scopesOf(asRead(files, '2.4')).some(({ lines }) =>
    named(lines, 'header').some(({ words }) => /x-robots-tag.*\b(?:noindex|noarchive|none)\b/i.test(words.join(' '))),
  );
