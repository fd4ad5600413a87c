import { hash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Request, RequestHandler } from 'express';

export interface Access {
  host: string;
  token: string | undefined;
  /** Further names under which the dashboard may be reached. */
  allowedHosts: string[];
}

const COOKIE = 'ficferry_token';
const POLICY = `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'self'; frame-ancestors 'none'`;
const SIGN_IN = `<!DOCTYPE html><html lang="en"><title>ficferry</title><meta name="viewport" content="width=device-width">
<h1>This dashboard needs its token</h1><form><label>Token <input name="token" type="password" autofocus></label> <button>Open</button></form></html>`;

export const isLoopback = (host: string): boolean => /^(?:localhost|127(?:\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
const digest = (text: string): Buffer => hash('sha256', text, 'buffer');

/** A name that we do not know may be another site's, pointed at this address to get round the browser's rules. */
function isOurHost(request: Request, { host, token, allowedHosts }: Access): boolean {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/i.exec(request.headers.host ?? '')?.[1]?.toLowerCase() ?? '';
  if (isLoopback(name)) return true;
  const names = [host, hostname(), ...allowedHosts].map((allowed) => allowed.toLowerCase());
  return token !== undefined && (isIP(name.replace(/^\[|\]$/g, '')) !== 0 || names.includes(name));
}

/** A form on another site cannot send JSON, and a script there must say where it is from. */
function isFromOurPage(request: Request): boolean {
  const { origin, host, 'sec-fetch-site': site = 'same-origin', 'content-type': type = '' } = request.headers;
  const isOurOrigin = origin === undefined || (URL.canParse(origin) && new URL(origin).host === host);
  return request.method === 'POST' && isOurOrigin && site === 'same-origin' && /^application\/json\b/i.test(type);
}

/** Stands before every route, Bull Board's and the static files' too. */
export function guard(access: Access): RequestHandler {
  const { token } = access;
  const isToken = (given: unknown, expected = token): boolean =>
    typeof given === 'string' && expected !== undefined && timingSafeEqual(digest(given), digest(expected));
  const cookie = token && digest(`cookie ${token}`).toString('hex');
  return (request, response, next) => {
    const isBullBoard = /^\/queues\b/i.test(request.path);
    response.set({
      // Bull Board sets styles from its scripts.
      'Content-Security-Policy': isBullBoard ? POLICY.replace(`style-src 'self'`, `$& 'unsafe-inline'`) : POLICY,
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'same-origin',
      'Cache-Control': 'no-store',
    });
    const refuse = (status: number, message: string): void => void response.status(status).type('text').send(message);
    if (!isOurHost(request, access))
      return refuse(403, 'This host name is not the dashboard’s; start it with --token and --allow-host NAME.');
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if (isRead && isToken(request.query.token)) {
      const address = new URL(request.originalUrl.replace(/^[/\\]+/, '/'), 'http://localhost');
      address.searchParams.delete('token');
      return response
        .cookie(COOKIE, cookie, { httpOnly: true, sameSite: 'lax' })
        .redirect(303, address.pathname.replace(/^\/+/, '/') + address.search);
    }
    const bearer = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const sentCookie = new RegExp(`(?:^|; )${COOKIE}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1];
    if (token !== undefined && !isToken(bearer) && !isToken(sentCookie, cookie))
      return void response.status(401).set('WWW-Authenticate', 'Bearer').send(SIGN_IN);
    if (!isRead && (isBullBoard || !isFromOurPage(request)))
      return refuse(403, 'Changes must be JSON POSTs from the dashboard’s own pages.');
    next();
  };
}
