import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { redisAddress } from '../../servers/addresses.js';
import { surveyRedis } from '../../servers/redis-client.js';

/** Stands in for a Redis from before 6, which has no HELLO, since none can be installed. It answers only INFO. */
async function oldRedis(version: string) {
  const info = `# Server\r\nredis_version:${version}\r\nredis_mode:standalone\r\n`;
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .on('data', (data) => {
        for (const [, name] of String(data).matchAll(/\*\d+\r\n\$\d+\r\n(\w+)/g))
          socket.write(name === 'info' ? `$${info.length}\r\n${info}\r\n` : `-ERR unknown command '${name}'\r\n`);
      }),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return redisAddress(`redis://127.0.0.1:${(server.address() as { port: number }).port}`, 1000);
}

test('Redis 4 is refused with the cure, and Redis 5 is not', async () => {
  await expect(surveyRedis(await oldRedis('4.0.14'))).rejects.toThrow(
    /version 4\.0\.14, which is too old; use Redis 5/,
  );
  expect(await surveyRedis(await oldRedis('5.0.0'))).toMatchObject({ isCluster: false });
});
