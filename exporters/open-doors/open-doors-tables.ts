import { sqlName } from '../../store/mysql/connection.js';
import type { ValueRow } from '../sql/mixed-inserts.js';

const FLAG = 'TINYINT(1) NOT NULL DEFAULT 0';
const ITEM_TYPE = `ENUM('story', 'story_link', 'chapter')`;
const varchar = (length: number): string => `VARCHAR(${length})`;

const WORK = {
  title: varchar(255),
  summary: 'TEXT',
  notes: 'TEXT',
  date: 'DATETIME',
  updated: 'DATETIME',
  categories: varchar(45),
  tags: varchar(255),
  warnings: varchar(255),
  fandoms: varchar(255),
  characters: varchar(1024),
  relationships: varchar(1024),
  language_code: varchar(5),
  url: varchar(255),
  imported: FLAG,
  do_not_import: FLAG,
  ao3_url: varchar(255),
  import_notes: varchar(1024),
  rating: varchar(21),
};

/** The working tables from which Open Doors' own scripts start. Each begins with `id`. */
const TABLES = {
  authors: { name: varchar(255), email: varchar(255), imported: FLAG, do_not_import: FLAG, to_delete: FLAG },
  stories: WORK,
  story_links: { ...WORK, rating: varchar(255), broken_link: FLAG },
  chapters: {
    position: 'BIGINT',
    title: varchar(255),
    text: 'MEDIUMTEXT',
    date: 'DATETIME',
    story_id: 'INT',
    notes: 'TEXT',
    url: varchar(1024),
  },
  item_authors: { author_id: 'INT', item_id: 'INT', item_type: ITEM_TYPE },
  tags: {
    original_tagid: 'INT',
    original_tag: varchar(1024),
    original_type: varchar(255),
    original_parent: varchar(255),
    original_description: varchar(1024),
    ao3_tag: varchar(1024),
    ao3_tag_type: varchar(255),
    ao3_tag_category: varchar(255),
    ao3_tag_fandom: varchar(255),
  },
  item_tags: { item_id: 'INT', item_type: ITEM_TYPE, tag_id: 'INT' },
};

export type DoorsTable = keyof typeof TABLES;

export const CREATE_TABLES = Object.entries(TABLES)
  .map(([table, columns]) => {
    const definitions = Object.entries(columns).map(([column, type]) => `  ${sqlName(column)} ${type}`);
    return `\nCREATE TABLE ${sqlName(table)} (\n  id INT NOT NULL AUTO_INCREMENT PRIMARY KEY,\n${definitions.join(',\n')}\n) DEFAULT CHARSET=utf8mb4;\n`;
  })
  .join('');

const BYTE_LIMITS: Record<string, number> = { TEXT: 65_535, MEDIUMTEXT: 16_777_215 };

/** As much of the text as the type holds: a VARCHAR counts characters, and a TEXT bytes. */
function fitted(text: string, type: string): string {
  const characters = Number(/^VARCHAR\((\d+)/.exec(type)?.[1]);
  if (text.length > characters) return [...text.slice(0, 2 * characters)].slice(0, characters).join('');
  const limit = BYTE_LIMITS[type];
  if (limit === undefined || Buffer.byteLength(text) <= limit) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(limit)).read);
}

/** The row with each value cut to fit its column. `onCut` is told of every cut. */
export function fitRow(table: DoorsTable, row: ValueRow, onCut: (column: string, type: string) => void): ValueRow {
  const types: Record<string, string> = TABLES[table];
  const entries = Object.entries(row).map(([column, value]) => {
    const fit = typeof value === 'string' ? fitted(value, types[column] ?? '') : value;
    if (fit !== value) onCut(column, types[column] ?? '');
    return [column, fit];
  });
  return Object.fromEntries(entries);
}
