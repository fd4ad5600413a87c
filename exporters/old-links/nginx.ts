import { filled, type Targets } from './destinations.js';
import type { Rule } from './link-table.js';
import { exactly, hostPattern, safeTarget } from './requests.js';
import { parameterNumbers, type Script, type ScriptKey, scriptPattern } from './scripts.js';

const quotedBytes = (bytes: string): string => `"${bytes.replace(/["\\]/g, '\\$&')}"`;
const powerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(least));
const map = (from: string, name: string, lines: string[]): string =>
  `map ${from} $ficferry_${name} {\n${lines.map((line) => `    ${line};\n`).join('')}}\n`;

/** Maps that give `$ficferry_key` for any request. */
function* keyMaps(scripts: Script[]): Generator<string> {
  const numbers = parameterNumbers(scripts);
  for (const [pattern, number] of numbers) yield map('$args', `p${number}`, [`${quotedBytes(`~${pattern}`)} $1`]);
  const variables = ({ parameters }: ScriptKey): string[] =>
    parameters.map(({ pattern }) => `\${ficferry_p${numbers.get(pattern)}}`);
  const keyText = (key: ScriptKey): string => `"${key.label}${variables(key).join('&')}"`;
  const lines = ['default $uri'];
  for (const [at, script] of scripts.entries()) {
    const [last, ...earlier] = script.keys.toReversed();
    let value = keyText(last as ScriptKey);
    for (const [step, key] of earlier.entries()) {
      yield map(`"${variables(key)[0]}"`, `k${at}_${step}`, [`"" ${value}`, `default ${keyText(key)}`]);
      value = `$ficferry_k${at}_${step}`;
    }
    lines.push(`${quotedBytes(script.isInAnyFolder ? `~*${scriptPattern(script)}` : script.path)} ${value}`);
  }
  yield map('$uri', 'key', lines);
}

function keysOf({ key, host, needsHost, needsCase }: Rule): string[] {
  if (!needsHost) return [key];
  // nginx ignores case in plain keys.
  return needsCase || !host ? [`~^${hostPattern(host)}${exactly(key)}$`] : [host + key, `www.${host}${key}`];
}

/** One hash lookup a request, however many rules there are. The text has one character a byte. */
export function* nginxRules(rules: Rule[], scripts: Script[], targets: Targets): Generator<string> {
  const lengths = [
    ...rules.map(({ host, key }) => host.length + key.length),
    ...scripts.map(({ path }) => path.length),
  ];
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  yield `# Include this in the http block, before any other map, and put in each old site's server block:
#     if ($ficferry_redirect) { return 301 $ficferry_redirect; }
map_hash_bucket_size ${powerOfTwo(16 * (longest + 24))};
map_hash_max_size ${powerOfTwo(Math.max(2048, 4 * rules.length))};
`;
  yield* keyMaps(scripts);
  function* entries(some: Rule[]): Generator<string> {
    for (const rule of some) {
      const target = safeTarget(filled(targets[rule.destination.kind] ?? '', rule.destination));
      for (const key of keysOf(rule)) yield `    ${quotedBytes(key)} "${target}";\n`;
    }
  }
  yield 'map $ficferry_key $ficferry_redirect {\n    default $ficferry_redirect_by_host;\n';
  yield* entries(rules.filter(({ needsHost }) => !needsHost));
  yield '}\nmap "$host$ficferry_key" $ficferry_redirect_by_host {\n    default "";\n';
  yield* entries(rules.filter(({ needsHost }) => needsHost));
  yield '}\n';
}
