/** What the operator should look at after an export. */
export interface ExportNote {
  code: string;
  message: string;
  storyId?: number;
}
