/** One `17 => { … }` of ARCHIVE_DB.pl, or a part of the file that cannot be read. */
export type PerlRecord = { line: number; source: string } & (
  | { id: string; fields: Map<string, string>; mends: string[] }
  | { error: string }
);

const MOST_FIELDS = 200;
const RECORD_START =
  /(?=['"\d])(?<=^[ \t]{0,200}|[,(][ \t]{0,200})['"]?(\d{1,18})['"]?[ \t]{0,200}=>\s{0,200}\{(?=\s{0,400}(?:['"]?\w[\w -]{0,60}['"]?\s{0,80}=>|[#}]))/gm;
const GAP = /(?:[\s,;]{1,4096}|#[^\n]*){0,1000}/y;
const KEY = /(['"]?)(\w[\w -]{0,60}?)\1\s{0,80}=>\s{0,80}/y;
const COMMENTS = String.raw`(?:#[^\n]{0,1000}\n\s{0,200}){0,50}`;
/** What follows the quote that really ends a value: the next field, or the end of the record. */
const AFTER_VALUE = new RegExp(
  String.raw`[ \t]{0,200}(?:(?:[,;]\s{0,200}|\n\s{0,200}|(?=#))${COMMENTS}['"]?\w[\w -]{0,60}['"]?\s{0,80}=>|(?:[,;]\s{0,200}|\n\s{0,200})?${COMMENTS}(?:\}[ \t]{0,200}(?:[,;)#\n]|$)|\);|$))`,
  'y',
);
const NEXT_FIELD = /\n[ \t]{0,200}['"]?\w{1,60}['"]?[ \t]{0,80}=>[ \t]{0,80}['"]/g;
const LIST = /\[((?:\s{0,200}(?:'[^'\n]{0,1000}'|"[^"\n]{0,1000}")\s{0,200},?){0,1000})\s{0,200}\]/y;
const BARE = /[^\n,{}[\]]{0,1000}/y;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '' };

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

const pastGap = (text: string, at: number): number => at + (matchAt(GAP, text, at)?.[0].length ?? 0);

/** Variables and expressions in double quotes stay as they are written. */
function unescaped(value: string, quote: string): string {
  return quote === "'"
    ? value.replace(/(?<!\\)'\s{1,80}\.\s{1,80}'/g, '').replace(/\\([\\'@])/g, '$1')
    : value.replace(/\\([\\"'@$ntr])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}

/** Hand edits left quotes unescaped, so a quote ends a value only where what follows shows that it does. */
function readQuoted(text: string, start: number, mends: string[]): { value: string; end: number } | undefined {
  const quote = text.charAt(start);
  const nextField = matchAt(NEXT_FIELD, text, start)?.index;
  for (let at = start + 1; at < (nextField ?? text.length); at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === quote && matchAt(AFTER_VALUE, text, at + 1))
      return { value: unescaped(text.slice(start + 1, at), quote), end: at + 1 };
  }
  if (nextField === undefined) return undefined;
  mends.push('a value has no closing quote');
  return {
    value: unescaped(
      text
        .slice(start + 1, nextField)
        .trimEnd()
        .replace(/,$/, ''),
      quote,
    ),
    end: nextField,
  };
}

function readValue(text: string, at: number, mends: string[]): { value: string; end: number } | undefined {
  if (text[at] === "'" || text[at] === '"') return readQuoted(text, at, mends);
  const list = matchAt(LIST, text, at);
  if (list)
    return {
      value: (list[1]?.match(/'[^']*'|"[^"]*"/g) ?? []).map((item) => item.slice(1, -1)).join(', '),
      end: at + list[0].length,
    };
  const bare = matchAt(BARE, text, at)?.[0] ?? '';
  if (/^[[{]/.test(text.charAt(at + bare.length))) return undefined;
  return { value: bare.trim() === 'undef' ? '' : bare.trim(), end: at + bare.length };
}

/** The fields after a record's opening brace, and where they end; or what is wrong. */
function readFields(
  text: string,
  from: number,
  mends: string[],
): { fields: Map<string, string>; end: number } | string {
  const fields = new Map<string, string>();
  for (let at = pastGap(text, from), count = 0; count <= MOST_FIELDS; count++) {
    if (text[at] === '}') return { fields, end: at + 1 };
    if (at >= text.length || text[at] === ')') {
      mends.push('it has no closing brace');
      return { fields, end: at };
    }
    const key = matchAt(KEY, text, at);
    if (!key) return 'there is stray text where a field should be';
    const name = key[2] ?? '';
    const read = readValue(text, at + key[0].length, mends);
    if (!read) return `its ${name} is never closed, or is not a plain value`;
    if (fields.get(name) && fields.get(name) !== read.value)
      mends.push(`it gives its ${name} twice, and the last was used`);
    fields.set(name, read.value);
    at = pastGap(text, read.end);
  }
  return `it has more than ${MOST_FIELDS} fields`;
}

const withoutComments = (text: string): string => text.replace(/^[ \t]{0,200}#.*$/gm, '');
const countLines = (text: string): number => text.split('\n').length - 1;

/** Reads the records of the file's text. It is never evaluated: a record that is not plain data is an error. */
export function* perlRecords(text: string, longestRecord: number): Generator<PerlRecord> {
  const isCommentedOut = (at: number): boolean => /(?:^|\n)[ \t]*#[^\n]*$/.test(text.slice(Math.max(0, at - 200), at));
  const starts = [...text.matchAll(RECORD_START)].filter(({ index }) => !isCommentedOut(index));
  const preamble = text.slice(0, starts[0]?.index);
  if (withoutComments(preamble).includes('=>'))
    yield { line: 1, source: preamble, error: 'there are fields before the first record' };
  let line = 1 + countLines(preamble);
  for (const [at, start] of starts.entries()) {
    const source = text.slice(start.index, starts[at + 1]?.index);
    const mends: string[] = [];
    const read =
      source.length > longestRecord
        ? 'it is over the record limit (limits.recordBytes)'
        : readFields(source, start[0].length, mends);
    if (typeof read === 'string') yield { line, source, error: read };
    else {
      yield { line, source, id: start[1] ?? '', fields: read.fields, mends };
      const rest = source.slice(pastGap(source, read.end));
      if (withoutComments(rest).includes('=>')) {
        yield {
          line: line + countLines(source) - countLines(rest),
          source: rest,
          error: 'its fields have no record number and brace before them',
        };
      }
    }
    line += countLines(source);
  }
}
