import { request } from 'node:http';

/** Sends the path and the headers exactly as given, which fetch will not. */
export function send(origin: string, path: string, { method = 'GET', headers = {}, body = '' } = {}) {
  return new Promise<{ status?: number; headers: Record<string, string | string[] | undefined>; text: string }>(
    (resolve, reject) => {
      request(origin, { path, method, headers, agent: false }, async (response) => {
        resolve({
          status: response.statusCode,
          headers: response.headers,
          text: Buffer.concat(await response.toArray()).toString(),
        });
      })
        .on('error', reject)
        .end(body);
    },
  );
}
