import type { Session } from '../../store/mysql/connection.js';
import type { Review } from '../../store/reading/comments.js';
import { redactAllEmails } from '../../text/emails.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import type { Html } from '../../text/html/template.js';
import { type Content, cleaned, html } from '../../text/html/template.js';
import type { OptOuts } from '../opt-outs/opt-outs.js';
import { ownReviewTest } from '../opt-outs/own-reviews.js';
import { redactedName } from '../selection.js';

export type ShownReview = Pick<Review, 'name' | 'body' | 'score' | 'posted'> & {
  /** The chapter that it is on, if any. */
  ordinal?: number;
};

/** Leaves out the reviews of those who opted out, and takes the addresses out of the rest. */
export async function reviewFilter(session: Session, optOuts: OptOuts): Promise<(reviews: Review[]) => Review[]> {
  const isOwn = await ownReviewTest(session, optOuts);
  return (reviews) =>
    reviews
      .filter((review) => !isOwn(review))
      .map((review) => ({
        ...review,
        name: redactedName(review.name, redactAllEmails),
        body: redactAllEmails(review.body),
      }));
}

/** `subjectOf` says what a review is on, where that is not the page's own subject. */
export function reviewList(
  reviews: ShownReview[],
  around: Surroundings,
  subjectOf?: (review: ShownReview) => Content,
): Html {
  const items = reviews.map((review) => {
    const { name, body, score, posted } = review;
    const details = [subjectOf?.(review), posted?.slice(0, 10), score !== null && score > 0 && `score ${score}`].filter(
      Boolean,
    );
    return html`<li><p><strong><bdi>${name.trim() || 'Anonymous'}</bdi></strong><span class="muted">${details.map((detail) => [' · ', detail])}</span></p><div dir="auto">${cleaned(body, around)}</div></li>\n`;
  });
  return html`<section id="reviews" class="comments"><h2>Reviews</h2>${items.length > 0 ? html`<ul>${items}</ul>` : html`<p class="muted">There are none.</p>`}</section>`;
}
