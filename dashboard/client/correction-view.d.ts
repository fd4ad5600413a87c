/** The body of POST /api/corrections: cells as the catalog has them, by chapter id. */
export interface CorrectionRequest {
  rows?: { chapter: number; cells: Record<string, string> }[];
  /** The bytes of a row's `replacement`, in base64. */
  upload?: string;
  /** The ids of corrections to take back. */
  undo?: string[];
}

/** The reply of /api/corrections/:id. */
export interface CorrectionView {
  isDone: boolean;
  /** What was changed, or was not, in words. */
  message?: string;
  error?: string;
}
