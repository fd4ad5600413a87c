/** One value that a rule found. */
export interface Finding {
  value: string;
  /** Completes "It is from …". */
  source: string;
  rule: string;
  weight: number;
}

export interface ExplainedValue extends Finding {
  /** The other values that were found, the strongest first. */
  rivals: Finding[];
}

/** How a source came to read one file as it does. */
export interface Reasoning {
  /** Whole sentences: what kind of page it is, and why it is in its story, at its place. */
  steps: string[];
  values: Partial<Record<'title' | 'author' | 'summary' | 'date', ExplainedValue>>;
}
