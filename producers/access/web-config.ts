// What IIS answered, by the rules of ASP.NET (`system.web`) and by its own (`system.webServer`).

import { posix } from 'node:path';
import { loadHtml } from '../../text/html/load-html.js';
import { type Barrier, type RuleFile, strictest } from './barrier.js';

/** An element of a web.config. Everything is in lower case, since IIS ignores case. */
export interface Setting {
  /** The path that its `<location>` names; empty for the whole folder. */
  location: string;
  /** Its parent's name and its own: `authorization deny`. */
  name: string;
  values: Record<string, string | undefined>;
}

type Placed = Setting & { file: string; inner: string };

/** An element such as `<allow />`. It is given an end tag, or the HTML parser would put all that follows inside it. */
const EMPTY_ELEMENT = /<([\w.]+)([^<>]*)\/>/g;

export function parseWebConfig(text: string): Setting[] {
  const $ = loadHtml(text.toLowerCase().replace(EMPTY_ELEMENT, '<$1$2></$1>'));
  return $('allow, deny, add, remove, clear, anonymousauthentication, ipsecurity, handlers')
    .toArray()
    .map((element) => ({
      location: posix
        .normalize(`/${($(element).closest('location').attr('path') ?? '').replaceAll('\\', '/')}/`)
        .slice(1),
      name: `${$(element).parent().prop('tagName')?.toLowerCase()} ${element.name}`,
      values: element.attribs,
    }));
}

const names = ({ values: { users = '', roles = '', verbs = '' } }: Setting, isMember: boolean): boolean => {
  const listed = users.split(',').map((user) => user.trim());
  if (verbs !== '' && !/get|\*/.test(verbs)) return false;
  return (
    listed.includes('*') || (isMember ? roles !== '' || listed.some((user) => /\w/.test(user)) : listed.includes('?'))
  );
};

function barrierFrom(refusal: (isMember: boolean) => Placed | undefined): Barrier | undefined {
  const rule = refusal(false);
  return rule && { kind: refusal(true) ? 'denial' : 'password', file: rule.file };
}

/** The first rule that names the visitor decides, and the nearest come first. */
const byAspNet = (levels: Placed[][]): Barrier | undefined =>
  barrierFrom((isMember) => {
    const rule = levels
      .toReversed()
      .flat()
      .find((setting) => /^authorization (?:allow|deny)$/.test(setting.name) && names(setting, isMember));
    return rule?.name.endsWith('deny') ? rule : undefined;
  });

/** The list starts by allowing everyone. A visitor needs a rule that allows them, and none that denies them. */
function byUrlAuthorization(settings: Placed[]): Barrier | undefined {
  const changes = settings.filter(({ name }) => /^authorization (?:add|remove|clear)$/.test(name));
  const last = changes.at(-1);
  if (!last) return undefined;
  const subject = ({ values: { users = '', roles = '' } }: Setting): string => `${users}|${roles}`;
  let rules: Placed[] = [{ ...last, values: { accesstype: 'allow', users: '*' } }];
  for (const change of changes)
    rules = change.name.endsWith('add')
      ? [...rules, change]
      : rules.filter((rule) => change.name.endsWith('remove') && subject(rule) !== subject(change));
  return barrierFrom((isMember) => {
    const theirs = rules.filter((rule) => names(rule, isMember));
    return theirs.length === 0 ? last : theirs.find(({ values }) => values.accesstype === 'deny');
  });
}

function refusesEveryone({ name, values, inner, file }: Placed): boolean {
  if (name.endsWith(' ipsecurity')) return values.allowunlisted === 'false';
  if (name.endsWith(' handlers')) return values.accesspolicy !== undefined && !values.accesspolicy.includes('read');
  if (name === 'fileextensions add') return values.allowed === 'false' && posix.extname(inner) === values.fileextension;
  const segments = posix.join(posix.dirname(file).toLowerCase(), inner).split('/');
  return name === 'hiddensegments add' && segments.includes(values.segment ?? '');
}

/** `files` are those of the page's folder and of the folders above it, from the top. */
export function iisBarrier(files: RuleFile<Setting[]>[]): Barrier | undefined {
  const levels = files.flatMap(({ file, rules, inner: typed }) => {
    const inner = typed.toLowerCase();
    return [...new Set(rules.map(({ location }) => location))]
      .filter((location) => `${inner}/`.startsWith(location))
      .sort((a, b) => a.length - b.length)
      .map((place) => rules.filter(({ location }) => location === place).map((rule) => ({ ...rule, file, inner })));
  });
  const settings = levels.flat();
  const anonymous = settings.findLast(({ name }) => name.endsWith(' anonymousauthentication'));
  const refusal = settings.find(refusesEveryone);
  return strictest([
    byAspNet(levels),
    byUrlAuthorization(settings),
    anonymous?.values.enabled === 'false' ? { kind: 'password', file: anonymous.file } : undefined,
    refusal && { kind: 'denial', file: refusal.file },
  ]);
}
