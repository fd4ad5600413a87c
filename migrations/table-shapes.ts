// The tables as the migrations define them. A dump is made from this, so it does not depend on the server that held them.
import { MIGRATIONS, TARGET_TABLES } from './index.js';
import { alterStatement, createStatement } from './migration.js';

export interface Column {
  name: string;
  holds: 'number' | 'bytes' | 'text';
}

export interface ForeignKey {
  /** They match the parent's primary key. */
  columns: string[];
  parent: string;
}

export interface TableShape {
  name: string;
  /** They fail if the table exists. Foreign keys are left for the server to name. */
  statements: string[];
  columns: Column[];
  primaryKey: string[];
  foreignKeys: ForeignKey[];
}

const COMMA_OUTSIDE_BRACKETS = /,(?![^(]*\))/;
const namesIn = (list: string): string[] => list.split(',').map((name) => name.trim());

function holding(type: string): Column['holds'] {
  return /INT$|DOUBLE|FLOAT|DECIMAL/.test(type) ? 'number' : /BLOB|BINARY/.test(type) ? 'bytes' : 'text';
}

function addClauses(shape: TableShape, definition: string): void {
  for (const written of definition.split(COMMA_OUTSIDE_BRACKETS)) {
    const clause = written.trim().replace(/^ADD (?:COLUMN )?/, '');
    // Our names are in lower case, and SQL's words are not.
    const [, name, type = ''] = /^([a-z]\w*)\s+([A-Z]+)/.exec(clause) ?? [];
    const [, key] = /^PRIMARY KEY \(([^)]+)\)/.exec(clause) ?? [];
    const [, columns, parent] = /^FOREIGN KEY \(([^)]+)\)\s+REFERENCES (\w+)/.exec(clause) ?? [];
    if (name) shape.columns.push({ name, holds: holding(type) });
    if (name && clause.includes('PRIMARY KEY')) shape.primaryKey = [name];
    if (key) shape.primaryKey = namesIn(key);
    if (columns && parent) shape.foreignKeys.push({ columns: namesIn(columns), parent });
  }
}

function shapeOf(name: string): TableShape {
  const shape: TableShape = { name, statements: [], columns: [], primaryKey: [], foreignKeys: [] };
  for (const { tables, changes = [] } of MIGRATIONS) {
    const definition = tables[name];
    if (definition) {
      const oneClauseALine = definition
        .split(COMMA_OUTSIDE_BRACKETS)
        .map((clause) => `\n  ${clause.trim().replace(/\s+/g, ' ')}`);
      shape.statements.push(
        createStatement(name, `${oneClauseALine}\n`)
          .replace(' IF NOT EXISTS', '')
          .replace(/\)\s+ENGINE/, ') ENGINE'),
      );
      addClauses(shape, definition);
    }
    for (const change of changes.filter(({ table }) => table === name)) {
      shape.statements.push(alterStatement(change));
      addClauses(shape, `${change.column} ${change.definition}`);
    }
  }
  return shape;
}

/** Parents first. */
export const targetShapes = (): TableShape[] => TARGET_TABLES.map(shapeOf);
