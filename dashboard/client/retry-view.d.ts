/** The reply of /api/retries/:id, shared by the server and the page. */
export interface RetryView {
  isDone: boolean;
  loaded: number;
  failed: number;
  pending: number;
  /** If index lines were among those tried: how many still cannot be read. */
  badRecords?: number;
  error?: string;
}
