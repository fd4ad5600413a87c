import { DumpEnding, endsInError } from './dump-ending.js';
import { SqlLexer, type Token } from './sql-lexer.js';
import type { DumpValue, TablePlace } from './sql-tokens.js';
import { isInsertVerb, isMark, nameOf, readHead, readValue, wordOf } from './sql-tokens.js';

export interface DumpRow extends TablePlace {
  /** In lower case, from the INSERT or from the table's CREATE. Undefined where the dump has neither. */
  columns: string[] | undefined;
  values: DumpValue[];
  line: number;
}

export type DumpEvent =
  | { row: DumpRow }
  | { created: TablePlace }
  | { emptied: TablePlace }
  | { damage: string; table: string; line: number }
  | { commentedOut: number };

const MOST_HEAD_TOKENS = 20_000;
const MOST_VALUES = 4096;
const DEEPEST_NESTING = 32;
const TAIL_BYTES = 16 * 1024;

/** Reads the rows out of a dump's INSERT statements. Every other statement is passed over. */
export class DumpParser {
  private lexer: SqlLexer;
  private readonly ending = new DumpEnding();
  private database = '';
  /** eFiction's own backup heads each table with a comment, and ends it with blank lines. */
  private isOwnBackup = false;
  private tail = '';
  private readonly createdColumns = new Map<string, string[] | undefined>();
  private events: DumpEvent[] = [];
  private state: 'head' | 'between-rows' | 'row' | 'ignored' = 'head';
  private tokens: Token[] = [];
  private depth = 0;
  private awaitsRow = false;
  private row: DumpRow = { database: '', table: '', columns: undefined, values: [], line: 0 };

  constructor(private readonly longestKept: number) {
    this.lexer = this.newLexer();
  }

  private newLexer(): SqlLexer {
    return new SqlLexer(this.longestKept, {
      onToken: (token) => this.take(token),
      onComment: (text) => this.takeComment(text),
      isBetweenStatements: () => this.state === 'head' && this.tokens.length === 0,
      onHiddenInsert: (inside) => {
        if (inside === 'comment') this.events.push({ commentedOut: this.lexer.line });
        else if (this.state === 'row') this.damage('a quote is never closed', this.row.table);
        else this.enter('head');
      },
    });
  }

  push(chunk: Buffer): DumpEvent[] {
    this.tail = (this.tail + chunk.toString('latin1', Math.max(0, chunk.length - TAIL_BYTES))).slice(-TAIL_BYTES);
    this.lexer.push(chunk);
    return this.events.splice(0);
  }

  /** Ends a file. Unless it is the last, the next goes on in the same session, as the part of one dump. */
  end({ isLast = true } = {}): DumpEvent[] {
    this.lexer.end();
    const isMidStatement =
      this.state === 'head' ? isInsertVerb(this.tokens[0]) : this.state === 'row' || this.awaitsRow;
    const lacks =
      this.isOwnBackup && !/\n\s*\n\s*$/.test(this.tail.slice(-8))
        ? 'the blank lines that end each table'
        : this.ending.lacks;
    const { line, dialect } = this.lexer;
    if (isMidStatement || this.lexer.isUnclosed)
      this.events.push({ damage: 'the dump ends in the middle of a statement', table: '', line });
    else if (endsInError(this.tail))
      this.events.push({
        damage: 'the dump was cut short by an error of the program that was writing it',
        table: '',
        line,
      });
    else if (lacks && isLast)
      this.events.push({ damage: `the dump was cut short, since it lacks ${lacks}`, table: '', line });
    this.lexer = Object.assign(this.newLexer(), { dialect });
    this.awaitsRow = false;
    this.enter('head');
    return this.events.splice(0);
  }

  private take(token: Token): void {
    if (this.state === 'row') this.takeInRow(token);
    else if (this.state === 'between-rows') this.takeBetweenRows(token);
    else if (this.state === 'head') this.takeInHead(token);
    else if (isMark(token, ';')) this.state = 'head';
  }

  private takeComment(text: string): void {
    this.ending.note(text);
    const table = /^# Dump of (\w+)/.exec(text)?.[1];
    if (table) this.events.push({ created: { database: this.database, table } });
    this.isOwnBackup ||= text.startsWith('# Dump DATE');
    const conditional = /^\/\*M?!\d{5,6} (SET .*)/i.exec(text)?.[1];
    if (conditional) this.takeSetting(conditional);
  }

  private takeSetting(statement: string): void {
    const { dialect } = this.lexer;
    const charset = /^SET\s+(?:NAMES|CHARACTER SET)\W+(\w+)/i.exec(statement)?.[1]?.toLowerCase();
    if (charset) this.lexer.dialect = { ...dialect, charset };
    if (/[\s,](?:SESSION )?SQL_MODE\s*=/i.test(statement))
      this.lexer.dialect = { ...dialect, hasPlainBackslashes: /NO_BACKSLASH_ESCAPES/i.test(statement) || undefined };
  }

  /** A whole statement that has no VALUES. */
  private takeStatement(tokens: Token[]): void {
    const words = tokens
      .slice(0, 12)
      .map((token) => ('mark' in token ? token.mark : nameOf(token)))
      .join(' ');
    const { columns, ...place } = readHead(tokens, this.database);
    this.ending.note(words.toUpperCase());
    if (/^CREATE (?:OR REPLACE )?TABLE /i.test(words)) {
      this.createdColumns.set(`${place.database}.${place.table}`, columns);
      this.events.push({ created: place });
    } else if (/^(?:DROP TABLE|TRUNCATE) /i.test(words)) this.events.push({ emptied: place });
    else if (/^USE /i.test(words)) this.database = place.table;
    else if (/^SET /i.test(words)) this.takeSetting(words);
    else if (isInsertVerb(tokens[0])) {
      const table = nameOf(tokens[tokens.findIndex((word) => wordOf(word) === 'INTO') + 1]);
      this.events.push({ damage: 'it is an INSERT without VALUES', table, line: this.lexer.line });
    }
  }

  private takeInHead(token: Token): void {
    const { tokens } = this;
    this.depth += Number(isMark(token, '(')) - Number(isMark(token, ')'));
    if (isMark(token, ';')) {
      this.takeStatement(tokens);
      this.enter('head');
    } else if (isInsertVerb(tokens[0]) && this.depth === 0 && /^VALUES?$/.test(wordOf(token))) {
      const { database, table, columns } = readHead(tokens, this.database);
      this.row = {
        database,
        table,
        columns: columns ?? this.createdColumns.get(`${database}.${table}`),
        values: [],
        line: 0,
      };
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
    else if (/^(?:INSERT|REPLACE|CREATE|UNLOCK|COMMIT)$/.test(wordOf(token))) {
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
