import { posix } from 'node:path';
import { EFICTION_SCRIPTS, isNumberParameter } from '../../sources/efiction/site-addresses.js';
import {
  exactly,
  folded,
  numberParameter,
  type Parameter,
  parameterNames,
  type Request,
  sentForms,
  textParameter,
  WHOLE_QUERY,
} from './requests.js';

/** A path whose pages are told apart by the query. Every server, and the resolver, makes a request's key from this. */
export interface Script {
  path: string;
  /** Where the site's folder is not known, and the script is one that a site has only one of. */
  isInAnyFolder: boolean;
  /** The first whose first parameter has a value is used, or else the last. */
  keys: ScriptKey[];
}

/** A key is the label, and then the parameters' values joined by `&`. */
export interface ScriptKey {
  label: string;
  parameters: Parameter[];
}

/** Beyond this the names are data, as in `read.cgi?tale12=1`, and the whole query is matched. */
const MOST_PARAMETERS = 12;

export const scriptPattern = ({ path, isInAnyFolder }: Script): string =>
  `${isInAnyFolder ? '' : '^'}${exactly(path)}$`;

/** Learns which parameters matter to each script: for known software those that it read, and otherwise all that its addresses have. */
export class ScriptSurvey {
  private readonly found = new Map<string, { request: Request; names: Set<string> | undefined }>();

  note(request: Request): void {
    if (request.query === '') return;
    const script = this.found.get(folded(request.path)) ?? { request, names: new Set<string>() };
    this.found.set(folded(request.path), script);
    if (!script.names || knownKeys(request)) return;
    const names = parameterNames(sentForms(request.query)[0] ?? '');
    for (const name of names ?? []) script.names.add(name);
    if (!names || script.names.size > MOST_PARAMETERS) script.names = undefined;
  }

  /** By folded path. */
  scripts(): Map<string, Script> {
    let count = 0;
    const scripts = [...this.found].map(([path, { request, names }]): [string, Script] => {
      const known = knownKeys(request);
      const lists = known?.map((list) =>
        list.map((name) => (isNumberParameter(name) ? numberParameter : textParameter)(name)),
      ) ?? [names?.size ? [...names].map(textParameter) : [WHOLE_QUERY]];
      const keys = lists.map((parameters) => ({ label: `?${++count}:`, parameters }));
      return [path, { path: request.path, isInAnyFolder: known !== undefined && request.isRelative, keys }];
    });
    return new Map(scripts);
  }
}

function knownKeys({ path }: Request): string[][] | undefined {
  const name = posix.basename(path).toLowerCase();
  return Object.hasOwn(EFICTION_SCRIPTS, name) ? EFICTION_SCRIPTS[name] : undefined;
}

const compiled = new WeakMap<Parameter, RegExp>();

function valueIn(query: string, parameter: Parameter): string {
  const pattern = compiled.get(parameter) ?? new RegExp(parameter.pattern);
  compiled.set(parameter, pattern);
  return pattern.exec(query)?.[1] ?? '';
}

export function scriptKey({ keys }: Script, query: string): string {
  const all = keys.map(({ label, parameters }) => ({ label, values: parameters.map((each) => valueIn(query, each)) }));
  const key = all.find(({ values }) => values[0]) ?? all.at(-1);
  return `${key?.label}${key?.values.join('&')}`;
}

/** A number for each pattern that the scripts use, to name a server's variables by. */
export function parameterNumbers(scripts: Script[]): Map<string, number> {
  const patterns = scripts.flatMap(({ keys }) =>
    keys.flatMap(({ parameters }) => parameters.map(({ pattern }) => pattern)),
  );
  return new Map([...new Set(patterns)].map((pattern, at) => [pattern, at + 1]));
}
