/** An error meant for the operator: one sentence with the cause and the cure, free of passwords and story text. */
export class FicferryError extends Error {
  override name = 'FicferryError';
}

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Any error as one line that is safe to print, log or queue. */
export function describeError(error: unknown): string {
  if (error instanceof FicferryError) return error.message;
  if (errorCode(error) === 'ENOSPC') return 'The disk is full; free some space and run the same command again.';
  const message = error instanceof Error ? error.message || errorCode(error) : String(error);
  return (message.split('\n')[0] ?? '').replace(/(:\/\/[^\s:/@]*:)\S*@/g, '$1***@').slice(0, 300);
}
