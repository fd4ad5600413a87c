/** What a maker writes at the start, if it then always writes a certain thing at the end. */
const PROMISES: { begins: RegExp; ends: RegExp; lacks: string }[] = [
  {
    begins: /^-- (?:MariaDB dump|MySQL dump 10\.1[1-9])/,
    ends: /^-- Dump completed/,
    lacks: 'its last line, "Dump completed"',
  },
  { begins: /^-- Status:\d+:\d+:/, ends: /^-- EOB/, lacks: 'its last line, "EOB"' },
  { begins: /^LOCK TABLES/, ends: /^UNLOCK TABLES/, lacks: 'the UNLOCK TABLES that ends each table' },
  { begins: /^(?:START TRANSACTION|BEGIN$)/, ends: /^COMMIT/, lacks: 'its COMMIT' },
  {
    begins: /^\/\*!\d+ SET @OLD_(?:SQL_NOTES|FOREIGN_KEY_CHECKS)\s?=/,
    ends: /^\/\*!\d+ SET (?:SQL_NOTES|FOREIGN_KEY_CHECKS)\s?=.*@OLD/,
    lacks: 'the lines that put its settings back',
  },
  {
    begins: /^-- version (?:[4-9]|\d\d)\./,
    ends: /^\/\*!\d+ SET COLLATION_CONNECTION\s?=@OLD/,
    lacks: 'the lines that put its settings back',
  },
];
const SAVES_SETTINGS = /^\/\*!\d+ SET @OLD_COLLATION_CONNECTION/;

/** How PHP, a web server and mysqldump say, at the start of a line, that they have given up. */
const LAST_WORDS =
  /^(?:<[^<>\n]{1,200}>\s*){0,20}(?:(?:PHP )?(?:Fatal|Parse) error|\d{3} (?:Internal Server Error|Gateway Time-?out|Bad Gateway)|Internal Server Error|(?:mysql|mariadb-)dump: (?:Error|Got err|Couldn't))/gim;

/** Whether a dump's last bytes are an error message, after which no statement was written. */
export function endsInError(tail: string): boolean {
  const start = [...tail.matchAll(LAST_WORDS)].at(-1)?.index;
  return start !== undefined && !/\)\s*;\s*$|^(?:INSERT|CREATE|UNLOCK|COMMIT|\/\*!)/m.test(tail.slice(start));
}

/** Tells a dump that was cut short, even between statements, by the ending that its maker would have written. */
export class DumpEnding {
  private readonly owed = new Set<(typeof PROMISES)[number]>();
  private savesSettings = false;

  /** Takes a comment, or the first words of a statement. */
  note(text: string): void {
    this.savesSettings ||= SAVES_SETTINGS.test(text);
    for (const promise of PROMISES) {
      if (promise.begins.test(text)) this.owed.add(promise);
      else if (promise.ends.test(text)) this.owed.delete(promise);
    }
  }

  /** What the dump lacks, if anything. */
  get lacks(): string | undefined {
    return [...this.owed].find((promise) => promise !== PROMISES.at(-1) || this.savesSettings)?.lacks;
  }
}
