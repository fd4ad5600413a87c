// The syntax of .htaccess. What its directives mean is in apache.ts.

import { escapePattern } from '../../text/patterns.js';

/** A line, or a `<Section>` with its lines. */
export interface Directive {
  /** In lower case. */
  name: string;
  words: string[];
  children: Directive[];
}

/**
 * The versions of Apache whose access rules differ. A backup does not say which served it, and many an .htaccess has a
 * branch for each.
 */
export const GENERATIONS = ['2.4', '2.2'] as const;
export type Generation = (typeof GENERATIONS)[number];

const WORD = /"((?:\\.|[^"\\])*)"?|'([^']*)'?|(\S+)/g;
const DEEPEST = 50;

export function parseHtaccess(text: string): Directive[] {
  const top: Directive = { name: '', words: [], children: [] };
  const open = [top];
  for (const typed of text.replaceAll('\\\n', '').split('\n')) {
    const line = typed.trim();
    if (line === '' || line.startsWith('#')) continue;
    if (line.startsWith('</')) {
      if (open.length > 1) open.pop();
      continue;
    }
    const isSection = line.startsWith('<');
    const content = isSection ? line.slice(1, line.includes('>') ? line.lastIndexOf('>') : undefined) : line;
    const [name = '', ...words] = [...content.matchAll(WORD)].map(([, a, b, c]) => a ?? b ?? c ?? '');
    const directive = { name: name.toLowerCase(), words, children: [] };
    open.at(-1)?.children.push(directive);
    if (isSection && open.length < DEEPEST) open.push(directive);
  }
  return top.children;
}

/** One of Apache's regular expressions. One that JavaScript cannot read matches everything, so that no rule is lost. */
export function matchesPattern(pattern: string, text: string, ignoresCase = false): boolean {
  const source = pattern.replace(/\(\?i\)/g, '').replace(/\(\?i:/g, '(?:');
  try {
    return new RegExp(source, ignoresCase || source !== pattern ? 'i' : '').test(text);
  } catch {
    return true;
  }
}

/** Whether a `<Files>` or `<FilesMatch>` section is about a file of this name. */
export function coversFile({ name, words: [first = '', second = ''] }: Directive, fileName: string): boolean {
  if (name === 'filesmatch') return matchesPattern(first, fileName);
  if (name !== 'files') return false;
  if (first === '~') return matchesPattern(second, fileName);
  const pattern = first.replace(/\[!?[^\]]+\]|./g, (part) =>
    part.length > 1 ? part.replace(/^\[!/, '[^') : part === '*' ? '.*' : part === '?' ? '.' : escapePattern(part),
  );
  return matchesPattern(`^${pattern}$`, fileName);
}

const NEW_MODULES = /authz_core|authn_core|access_compat/;

function holdsIn({ name, words }: Directive, generation: Generation): boolean {
  const test = words.join(' ');
  const isNegated = test.startsWith('!');
  if (name === 'ifmodule') return isNegated !== (generation === '2.4' || !NEW_MODULES.test(test));
  if (name !== 'ifversion') return isNegated;
  const [, operator = '', version = ''] = /^!?([<>=]*)\s*([\d.]*)/.exec(test) ?? [];
  const order = `${generation}.99`.localeCompare(version, 'en', { numeric: true });
  return isNegated !== (operator.includes(order < 0 ? '<' : '>') || (!/[<>]/.test(operator) && version === generation));
}

/** The directives as one generation of Apache reads them, with each `<IfModule>` and the like decided. */
export function decided(directives: Directive[], generation: Generation): Directive[] {
  return directives.flatMap((directive) => {
    const children = decided(directive.children, generation);
    if (!/^if(?:module|version|define)$/.test(directive.name)) return { ...directive, children };
    return holdsIn(directive, generation) ? children : [];
  });
}
