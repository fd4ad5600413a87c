const SQL_START =
  /^\s*(?:(?:INSERT|REPLACE)\s+(?:\w+\s+)?INTO|(?:CREATE|DROP)\s+(?:TABLE|DATABASE)|LOCK TABLES|SET\s+(?:NAMES|SQL_MODE|FOREIGN_KEY|@)|\/\*M?!\d|(?:--|#)[^\n]{0,40}(?:dump|backup|table structure))/im;

/** Whether these are the first bytes of a dump, and not of a program that has SQL in it. */
export function looksLikeSql(head: Buffer): boolean {
  const text = head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  return SQL_START.test(text) && !/^\s*(?:<\?|#!)/.test(text);
}
