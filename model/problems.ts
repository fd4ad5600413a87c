export interface Warning {
  code: string;
  message: string;
  /** The same for warnings of one code that one answer would settle. Without it, those with one message are a group. */
  group?: string;
}

export type FailureCode =
  | 'missing-file'
  | 'empty-file'
  | 'unreadable'
  | 'no-story-text'
  | 'too-large'
  | 'outside-archive'
  | 'bad-record'
  | 'crashed';

export interface Failure {
  failure: FailureCode;
  message: string;
}

export function isFailure(value: object): value is Failure {
  return 'failure' in value;
}

export const ERROR_PAGE: Failure = { failure: 'no-story-text', message: 'The file is a web server’s error page.' };
