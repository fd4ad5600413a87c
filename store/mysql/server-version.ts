import { FicferryError } from '../../support/errors.js';
import { isOlder } from '../../support/versions.js';

/** The first with long index keys by default and several named locks a session; for MariaDB, idle transactions ended. */
const OLDEST = { MySQL: '5.7.9', MariaDB: '10.3.0' };

export function refuseOldServer(label: string, version: string): void {
  // Some proxies pass on the "5.5.5-" that MariaDB puts first for the sake of old clients.
  const [, number] = /^(?:5\.5\.5-)?(\d+\.\d+\.\d+)/.exec(version) ?? [];
  const product = /mariadb/i.test(version) ? 'MariaDB' : 'MySQL';
  if (number === undefined || !isOlder(number, OLDEST[product])) return;
  throw new FicferryError(
    `The database at ${label} is ${product} ${number}, which is too old; use MySQL 5.7 or MariaDB 10.3 or later, or leave out --database to use a private server.`,
  );
}
