import type { RedisAddress } from '../servers/addresses.js';
import { explainTlsFault } from '../servers/tls.js';
import { describeError, errorCode } from '../support/errors.js';

/** A replica, too few replicas, no memory, a failed save, a cluster that has lost a node. */
const WRITE_REFUSALS = /\b(?:READONLY|NOREPLICAS|OOM|MISCONF|MASTERDOWN|CLUSTERDOWN)\b/;
const INTERRUPTIONS =
  /^(?:LOADING|BUSY|TRYAGAIN|UNBLOCKED)\b|Connection is closed|Too many Cluster redirections|startup nodes|slots cache|aborted due to connection|Socket timeout/;
const RESUME = 'then run the same command again';

/** Whether the same command may work a little later. */
export const mayPass = (error: unknown): boolean =>
  [WRITE_REFUSALS, INTERRUPTIONS].some((sign) => sign.test(describeError(error)));

export function redisReason(error: unknown): string {
  return errorCode(error) || (error ? describeError(error).replace(/\.?(?: script: .*)?$/, '') : 'no reply');
}

/** What is wrong, and after a semicolon what to do about it. */
export function explainRedisError({ label, sentinel }: RedisAddress, error: unknown): string {
  // A cluster's client wraps what its nodes said.
  const cause = (error as { lastNodeError?: Error } | undefined)?.lastNodeError ?? error;
  const reason = redisReason(cause);
  const where = `Redis at ${label}`;
  if (/WRONGPASS|NOAUTH|\bAUTH\b/.test(reason)) {
    const password = /sentinels/.test(reason) ? 'sentinel-password' : 'the password';
    return `${where} refused the login; check ${password} in the --redis URL.`;
  }
  const tlsFault = cause === undefined ? undefined : explainTlsFault(cause, '--redis');
  if (tlsFault) return `${where} ${tlsFault}.`;
  if (sentinel && /No such master/.test(reason))
    return `${where} knows no master called ${sentinel.master}; check sentinel=NAME in the --redis URL.`;
  if (/^(?:MOVED|CROSSSLOT)\b/.test(reason))
    return `${where} is part of a cluster that could not be surveyed (${reason}); allow the INFO command, ${RESUME}.`;
  if (WRITE_REFUSALS.test(reason) || /^(?:NOPERM|WRONGTYPE|ERR)\b/.test(reason))
    return `${where} refuses to store jobs (${reason}); mend that, ${RESUME}.`;
  return `${where} is not answering (${reason}); see that it is running, ${RESUME}.`;
}
