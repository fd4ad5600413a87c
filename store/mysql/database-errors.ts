import type { DatabaseAddress } from '../../servers/addresses.js';
import { describeError, errorCode, FicferryError } from '../../support/errors.js';

const OUTAGE_CODES = new Set(
  `ECONNREFUSED ECONNRESET EPIPE ETIMEDOUT EHOSTUNREACH ENETUNREACH ENOTFOUND EAI_AGAIN ENOENT PROTOCOL_CONNECTION_LOST
  PROTOCOL_SEQUENCE_TIMEOUT`.split(/\s+/),
);
// Too many connections; shutdown; network errors; lock wait; deadlock; interrupted; killed; idle time-out.
const OUTAGE_NUMBERS = new Set([1040, 1203, 1053, 1152, 1158, 1159, 1160, 1161, 1205, 1213, 1317, 1927, 4031]);
const DENIED_NUMBERS = new Set([1044, 1142, 1143, 1227]);
const LOGIN_NUMBERS = new Set([1045, 1130, 1698, 3159]);
const DISK_FULL_NUMBERS = new Set([3, 1021, 1114]);
// Out of range; wrong date; wrong value; too long.
const BAD_VALUE_NUMBERS = new Set([1264, 1292, 1366, 1406]);

/** What the driver threw, less the statement: its `sql` holds whole stories. */
export class DatabaseError extends FicferryError {
  readonly errno: number;
  /** Whether trying again later may work. */
  readonly isOutage: boolean;
  /** Whether the server refused a value, so that one file is at fault. */
  readonly isBadValue: boolean;
  readonly reason: string;

  constructor(cause: unknown, address: DatabaseAddress) {
    const { errno = 0, sqlMessage } = cause as { errno?: number; sqlMessage?: string };
    const code = errorCode(cause);
    const reason = sqlMessage ? describeError(sqlMessage) : code || describeError(cause);
    const isOutage = OUTAGE_CODES.has(code) || OUTAGE_NUMBERS.has(errno) || /closed state|is closed/i.test(reason);
    super(`The database at ${address.label} ${explain(errno, reason, isOutage)}.`);
    this.errno = errno;
    this.reason = reason;
    this.isOutage = isOutage;
    this.isBadValue = BAD_VALUE_NUMBERS.has(errno);
  }
}

function explain(errno: number, reason: string, isOutage: boolean): string {
  if (isOutage) return `is not answering (${reason}); see that it is running, then run the same command again`;
  if (LOGIN_NUMBERS.has(errno))
    return 'refused the login; check the user, the password and the need for TLS in the --database URL';
  if (DENIED_NUMBERS.has(errno))
    return `denied access (${reason}); give the user the grants listed in docs/large-migrations.md`;
  if (DISK_FULL_NUMBERS.has(errno) || /No space left|error 28\b/i.test(reason)) {
    return 'has a full disk; free some space there, then run the same command again to resume';
  }
  if (/SSL|TLS|CERT/.test(reason))
    return `could not be reached over TLS (${reason}); check ssl-ca and the host name in the --database URL`;
  return `refused a statement (${reason}); mend that, then run the same command again`;
}

export const isOutage = (error: unknown): error is DatabaseError => error instanceof DatabaseError && error.isOutage;
