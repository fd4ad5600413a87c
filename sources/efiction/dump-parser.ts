import { type Literal, SqlLexer, type Token } from './sql-lexer.js';

/** A literal, a number as written, or NULL. */
export type DumpValue = Literal | string | null;

export interface DumpRow {
  table: string;
  /** In lower case, from the INSERT or from the table's CREATE. Undefined where the dump has neither. */
  columns: string[] | undefined;
  values: DumpValue[];
  line: number;
}

export type DumpEvent =
  { row: DumpRow } | { created: string } | { damage: string; table: string; line: number } | { commentedOut: number };

const MOST_HEAD_TOKENS = 20_000;
const MOST_VALUES = 4096;
const DEEPEST_NESTING = 32;
const NOT_COLUMNS = /^(?:primary|key|unique|index|fulltext|spatial|constraint|foreign|check|period)$/i;

const isMark = (token: Token | undefined, mark: string): boolean =>
  token !== undefined && 'mark' in token && token.mark === mark;
const wordOf = (token: Token | undefined): string => (token && 'word' in token ? token.word.toUpperCase() : '');

const isInsertVerb = (token: Token | undefined): boolean => /^(?:INSERT|REPLACE)$/.test(wordOf(token));

/** With ANSI_QUOTES, a name is written like a string. */
function nameOf(token: Token | undefined): string {
  if (!token || 'mark' in token) return '';
  return 'word' in token ? token.word : 'name' in token ? token.name : Buffer.concat(token.pieces).toString();
}

/** The table that a CREATE or an INSERT names, and the first name of each item in the brackets after it. */
function readHead(tokens: Token[]): { table: string; columns: string[] | undefined } {
  const open = tokens.findIndex((token) => isMark(token, '('));
  const table = nameOf(tokens[(open < 0 ? tokens.length : open) - 1]);
  if (open < 0) return { table, columns: undefined };
  const columns: string[] = [];
  for (let at = open, depth = 0; at < tokens.length; at++) {
    const token = tokens[at];
    depth += Number(isMark(token, '(')) - Number(isMark(token, ')'));
    if (depth === 0) break;
    const startsItem = at === open || (depth === 1 && isMark(token, ','));
    if (startsItem && !NOT_COLUMNS.test(wordOf(tokens[at + 1]))) columns.push(nameOf(tokens[at + 1]).toLowerCase());
  }
  return { table, columns };
}

/** Undefined for anything but a plain value: nothing is ever evaluated. */
function readValue(tokens: Token[]): DumpValue | undefined {
  const last = tokens.at(-1);
  if (last && 'style' in last) {
    const introducer = wordOf(tokens[0]);
    if (tokens.length === 1 || (tokens.length === 2 && /^(?:_\w+|N|B)$/.test(introducer))) return last;
    return tokens.length === 2 && introducer === 'X' ? { ...last, style: 'hex' } : undefined;
  }
  const text = tokens.map((token) => ('word' in token ? token.word : 'mark' in token ? token.mark : '?')).join('');
  if (/^null$/i.test(text)) return null;
  return /^[-+]?[\d.]+(?:e[-+]?\d+)?$/i.test(text) ? text : undefined;
}

/** Reads the rows out of a dump's INSERT statements. Every other statement is passed over. */
export class DumpParser {
  private readonly lexer: SqlLexer;
  private readonly createdColumns = new Map<string, string[] | undefined>();
  private events: DumpEvent[] = [];
  private state: 'head' | 'between-rows' | 'row' | 'ignored' | 'delimiter' | 'routine' = 'head';
  private tokens: Token[] = [];
  private depth = 0;
  private awaitsRow = false;
  private row: DumpRow = { table: '', columns: undefined, values: [], line: 0 };

  constructor(longestKept: number) {
    this.lexer = new SqlLexer(longestKept, {
      onToken: (token) => this.take(token),
      onHiddenInsert: (inside) => {
        if (inside === 'comment') this.events.push({ commentedOut: this.lexer.line });
        else if (this.state === 'row') this.damage('a quote is never closed', this.row.table);
        else this.enter('head');
      },
    });
  }

  push(chunk: Buffer): DumpEvent[] {
    this.lexer.push(chunk);
    return this.events.splice(0);
  }

  end(): DumpEvent[] {
    this.lexer.end();
    const isMidStatement =
      this.state === 'head'
        ? isInsertVerb(this.tokens[0])
        : this.state === 'row' || this.state === 'routine' || this.awaitsRow;
    if (isMidStatement || this.lexer.isUnclosed)
      this.events.push({ damage: 'the dump ends in the middle of a statement', table: '', line: this.lexer.line });
    return this.events.splice(0);
  }

  private take(token: Token): void {
    if (this.state === 'row') this.takeInRow(token);
    else if (this.state === 'between-rows') this.takeBetweenRows(token);
    else if (this.state === 'head') this.takeInHead(token);
    // The INSERTs inside a trigger or a procedure are not data.
    else if (this.state === 'routine') this.state = wordOf(token) === 'DELIMITER' ? 'delimiter' : 'routine';
    else if (this.state === 'delimiter') this.takeDelimiter(token);
    else if (isMark(token, ';')) this.state = 'head';
  }

  /** A lone semicolon is the usual delimiter; any other one brackets routines. */
  private takeDelimiter(token: Token): void {
    const hasSemicolon = this.tokens.length > 0;
    if (isMark(token, ';') && !hasSemicolon) this.tokens.push(token);
    else if (isMark(token, ';') || !hasSemicolon) this.enter('routine');
    else {
      this.enter('head');
      this.takeInHead(token);
    }
  }

  private takeInHead(token: Token): void {
    const { tokens } = this;
    const verb = wordOf(tokens[0] ?? token);
    this.depth += Number(isMark(token, '(')) - Number(isMark(token, ')'));
    if (verb === 'DELIMITER') this.enter('delimiter');
    else if (isMark(token, ';')) {
      if (verb === 'CREATE' && wordOf(tokens[1]) === 'TABLE') {
        const { table, columns } = readHead(tokens);
        this.createdColumns.set(table, columns);
        this.events.push({ created: table });
      } else if (isInsertVerb(tokens[0])) {
        const table = nameOf(tokens[tokens.findIndex((word) => wordOf(word) === 'INTO') + 1]);
        this.events.push({ damage: 'it is an INSERT without VALUES', table, line: this.lexer.line });
      }
      this.enter('head');
    } else if (isInsertVerb(tokens[0]) && this.depth === 0 && /^VALUES?$/.test(wordOf(token))) {
      const { table, columns } = readHead(tokens);
      this.row = { table, columns: columns ?? this.createdColumns.get(table), values: [], line: 0 };
      this.enter('between-rows');
      this.awaitsRow = true;
    } else if (wordOf(token) === 'INTO' && tokens.slice(-3).some(isInsertVerb)) {
      // Text that is not SQL, such as a warning from PHP, must not hide the statement after it.
      this.tokens = [...tokens.slice(tokens.findLastIndex(isInsertVerb)), token];
      this.depth = 0;
    } else if (
      tokens.push('style' in token && token.length > 256 ? { mark: '?' } : token) > MOST_HEAD_TOKENS ||
      this.depth > DEEPEST_NESTING
    ) {
      this.damage('a statement is too long or nested too deeply', '');
    }
  }

  private takeBetweenRows(token: Token): void {
    this.awaitsRow = isMark(token, ',');
    if (isMark(token, '(')) {
      this.row = { ...this.row, values: [], line: this.lexer.line };
      this.enter('row');
    } else if (isMark(token, ';')) this.enter('head');
    else if (wordOf(token) === 'ON') this.enter('ignored');
    else if (/^(?:INSERT|REPLACE|CREATE)$/.test(wordOf(token))) {
      this.enter('head');
      this.takeInHead(token);
    } else if (!this.awaitsRow) this.damage('there is stray text between its rows', this.row.table);
  }

  private takeInRow(token: Token): void {
    const endsRow = isMark(token, ')');
    if (!endsRow && !isMark(token, ',')) {
      const followsLiteral = this.tokens.some((earlier) => 'style' in earlier);
      if (followsLiteral || this.tokens.push(token) > 8)
        this.damage('a value is not a plain literal, or a quote is not escaped', this.row.table);
      return;
    }
    const value = readValue(this.tokens);
    this.tokens = [];
    if (value === undefined) this.damage('a value is not a plain literal, or a quote is not escaped', this.row.table);
    else if (this.row.values.push(value) > MOST_VALUES)
      this.damage(`a row has more than ${MOST_VALUES} values`, this.row.table);
    else if (endsRow) {
      this.events.push({ row: this.row });
      this.enter('between-rows');
    }
  }

  private enter(state: DumpParser['state']): void {
    this.state = state;
    this.tokens = [];
    this.depth = 0;
  }

  private damage(reason: string, table: string): void {
    const line = this.state === 'row' ? this.row.line : this.lexer.line;
    this.events.push({ damage: `${reason}; the rest of the line was skipped`, table, line });
    this.lexer.skipDamage();
    this.enter('between-rows');
  }
}
