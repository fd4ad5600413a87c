import type { DatabaseAddress } from '../../servers/addresses.js';
import { explainTlsFault } from '../../servers/tls.js';
import { describeError, errorCode, FicferryError } from '../../support/errors.js';

const OUTAGE_CODES = new Set(
  `ECONNREFUSED ECONNRESET EPIPE ETIMEDOUT EHOSTUNREACH ENETUNREACH ENOTFOUND EAI_AGAIN ENOENT PROTOCOL_CONNECTION_LOST
  PROTOCOL_SEQUENCE_TIMEOUT`.split(/\s+/),
);
// Too many connections; shutdown; network errors; lock wait; deadlock; interrupted; killed; idle time-out.
const OUTAGE_NUMBERS = new Set([1040, 1053, 1152, 1158, 1159, 1160, 1161, 1205, 1213, 1317, 1927, 4031]);
const LOCK_WAIT_TIMEOUT = 1205;
const OVER_SERVERS_USER_LIMIT = 1203;
/** Of connections at once, or of something an hour. */
const OVER_ACCOUNTS_LIMIT = 1226;
const DENIED_NUMBERS = new Set([1044, 1142, 1143, 1227]);
const LOGIN_NUMBERS = new Set([1045, 1130, 1698, 3159]);
const DISK_FULL_NUMBERS = new Set([3, 1021, 1114]);
// Out of range; wrong date; wrong value; too long.
const BAD_VALUE_NUMBERS = new Set([1264, 1292, 1366, 1406]);

const RESUME = 'then run the same command again';

/** What the driver threw, less the statement: its `sql` holds whole stories. */
export class DatabaseError extends FicferryError {
  readonly errno: number;
  /** Whether trying again later may work. */
  readonly isOutage: boolean;
  /** Whether the account has all the connections that it may have. */
  readonly isAtConnectionLimit: boolean;
  /** Whether the attempt was spent in waiting. */
  readonly isTimeout: boolean;
  /** What is wrong, to follow "The database". */
  readonly fault: string;
  /** Whether the server refused a value, so that one file is at fault. */
  readonly isBadValue: boolean;
  readonly reason: string;

  constructor(cause: unknown, address: DatabaseAddress) {
    const { errno = 0, sqlMessage } = cause as { errno?: number; sqlMessage?: string };
    const code = errorCode(cause);
    const reason = sqlMessage ? describeError(sqlMessage) : code || describeError(cause);
    const isAtConnectionLimit =
      errno === OVER_SERVERS_USER_LIMIT || (errno === OVER_ACCOUNTS_LIMIT && reason.includes('max_user_connections'));
    const isOutage =
      isAtConnectionLimit ||
      OUTAGE_CODES.has(code) ||
      OUTAGE_NUMBERS.has(errno) ||
      /closed state|is closed/i.test(reason);
    const explanation = isAtConnectionLimit
      ? `has no connection left for this account (${reason}); see that five are free for ficferry, ${RESUME}`
      : ((sqlMessage ? undefined : explainTlsFault(cause, '--database')) ?? explain(errno, reason, isOutage));
    super(`The database at ${address.label} ${explanation}.`);
    this.fault = explanation.replace(/;[^;]*$/, '');
    this.isAtConnectionLimit = isAtConnectionLimit;
    this.isTimeout = code === 'ETIMEDOUT' || errno === LOCK_WAIT_TIMEOUT;
    this.errno = errno;
    this.reason = reason;
    this.isOutage = isOutage;
    this.isBadValue = BAD_VALUE_NUMBERS.has(errno);
  }
}

function explain(errno: number, reason: string, isOutage: boolean): string {
  if (errno === LOCK_WAIT_TIMEOUT)
    return `has rows that another program keeps locked (${reason}); end that program's transaction, ${RESUME}`;
  if (isOutage) return `is not answering (${reason}); see that it is running, ${RESUME}`;
  if (errno === OVER_ACCOUNTS_LIMIT)
    return `allows this account no more for now (${reason}); wait for the hour to end or have the limit raised, ${RESUME}`;
  if (LOGIN_NUMBERS.has(errno))
    return 'refused the login; check the user, the password and the need for TLS in the --database URL';
  if (DENIED_NUMBERS.has(errno)) return `denied access (${reason}); give the user the grants listed in docs/servers.md`;
  if (DISK_FULL_NUMBERS.has(errno) || /No space left|error 28\b/i.test(reason)) {
    return 'has a full disk; free some space there, then run the same command again to resume';
  }
  return `refused a statement (${reason}); mend that, ${RESUME}`;
}

export const isOutage = (error: unknown): error is DatabaseError => error instanceof DatabaseError && error.isOutage;
