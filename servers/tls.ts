import { readFileSync } from 'node:fs';
import { describeError, errorCode, FicferryError } from '../support/errors.js';

export interface Tls {
  ca?: string;
  cert?: string;
  key?: string;
  /** The authority is checked and the name is not, as MySQL's self-made certificates need. */
  acceptsAnyName?: boolean;
}

const FILES = { 'ssl-ca': 'ca', 'ssl-cert': 'cert', 'ssl-key': 'key' } as const;
export const TLS_PARAMETERS = ['ssl', 'ssl-mode', ...Object.keys(FILES)];

function readPem(parameter: string, path: string, flag: string): string {
  const refusal = (fault: string): FicferryError =>
    new FicferryError(`The ${parameter} file ${path} ${fault}; check the ${flag} URL.`);
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw refusal(`cannot be read (${errorCode(error)})`);
  }
  if (!text.includes('-----BEGIN ')) throw refusal('is not in PEM format');
  return text;
}

/** What a URL asks of TLS. Undefined for a plain connection. */
export function readTls({ protocol, searchParams }: URL, flag: string): Tls | undefined {
  const [ssl, mode] = [searchParams.get('ssl'), searchParams.get('ssl-mode')];
  if (ssl !== null && !/^(?:true|1|false|0)$/.test(ssl))
    throw new FicferryError(`In the ${flag} URL, ssl must be true or false.`);
  if (mode !== null && !/^verify[-_](?:ca|identity)$/i.test(mode))
    throw new FicferryError(`In the ${flag} URL, ssl-mode must be verify-identity or verify-ca.`);
  const tls: Tls = {};
  for (const [parameter, field] of Object.entries(FILES)) {
    const path = searchParams.get(parameter);
    if (path !== null) tls[field] = readPem(parameter, path, flag);
  }
  if (mode !== null) tls.acceptsAnyName = /ca$/i.test(mode);
  // Anyone can get a certificate for some name from a public authority.
  if (tls.acceptsAnyName && !tls.ca)
    throw new FicferryError(
      `ssl-mode=verify-ca needs the authority's certificate; add ssl-ca=FILE to the ${flag} URL.`,
    );
  return protocol === 'rediss:' || ssl === 'true' || ssl === '1' || Object.keys(tls).length > 0 ? tls : undefined;
}

/** By the message, because the database's driver gives every one of them the same code. */
const FAULTS: [sign: RegExp, fault: string, cure: string][] = [
  [
    /does not match certificate|Cert does not contain/i,
    'its certificate is for another name',
    'use that name, or ssl-mode=verify-ca to check only the authority,',
  ],
  [/certificate has expired/i, 'its certificate has expired', 'renew it, or check ssl-ca'],
  [/certificate is not yet valid/i, 'its certificate is not valid yet', 'check this host’s clock, and ssl-ca'],
  [
    /self.signed certificate|unable to (?:get (?:local )?issuer|verify the first)|certificate signature failure/i,
    'its certificate is not from a trusted authority',
    'give the authority’s certificate as ssl-ca=FILE',
  ],
  [
    /alert (?:certificate required|bad certificate|unknown ca)/i,
    'it wants a client certificate that it trusts',
    'give ssl-cert and ssl-key',
  ],
  [/does not support secure|wrong version number/i, 'it offers no TLS there', 'turn TLS on at the server, or off'],
];

/** The rest of a sentence about a server, if the error is one of TLS. */
export function explainTlsFault(error: unknown, flag: string): string | undefined {
  const message = describeError(error);
  const known = FAULTS.find(([sign]) => sign.test(message));
  if (!known && !/(?:^|_)(?:O?SSL|TLS|CERT)_/.test(errorCode(error))) return undefined;
  const [, fault, cure] = known ?? [undefined, 'the handshake failed', 'check the ssl settings'];
  const detail = message.replace(/^.*altnames: /, '').trim();
  return `could not be reached over TLS, as ${fault} (${detail}); ${cure} in the ${flag} URL`;
}
