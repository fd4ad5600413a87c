import { readEntries } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import type { Review } from '../../store/reading/comments.js';
import type { OptOuts } from './opt-outs.js';

/** Tells the reviews of those who opted out. Someone who was not logged in typed their name or their address. */
export async function ownReviewTest(
  session: Session,
  { penNameIds }: OptOuts,
): Promise<(review: Pick<Review, 'writerId' | 'name'>) => boolean> {
  const plain = (name: string): string => name.trim().toLowerCase();
  const names = new Set(
    (await readEntries(session, 'author', [...penNameIds]))
      .flatMap(({ entry: { name, otherNames = [], email, otherEmails = [] } }) => [
        name,
        ...otherNames,
        ...otherEmails,
        email || name,
      ])
      .map(plain),
  );
  return ({ writerId, name }) => (writerId === null ? names.has(plain(name)) : penNameIds.has(writerId));
}
