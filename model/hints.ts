import type { FailureCode } from './problems.js';

export const FAILURE_HINTS: Record<FailureCode, string> = {
  'missing-file': 'Look for the file in another backup, put it at this path, then retry.',
  'empty-file': 'The copy probably failed. Restore the file from another backup, then retry.',
  unreadable: 'Check the permissions of the file and the health of the disk, then retry.',
  'no-story-text':
    'Open the file. If the story is there, add its labels or markers to the settings; if not, restore it.',
  'too-large':
    'Raise limits.fileBytes in the settings and migrate again, or max_allowed_packet on the server and retry.',
  'outside-archive': 'Copy the real file into the archive in place of the link, or correct the address in the index.',
  'bad-record': 'Mend that line of the index in a text editor, then retry.',
  crashed: 'Look for what is unusual in the file, and report it as a fault in ficferry or in your adapter.',
};

export const WARNING_HINTS: Record<string, string> = {
  'mixed-encoding': 'Check accented letters and quotation marks in the reader.',
  'double-encoded': 'Nothing to do. Set repairDoubleEncoding to false to keep the text as it was.',
  'doubtful-encoding': 'Read a passage. If it is garbled, set fallbackEncoding or save the file as UTF-8.',
  'no-header-marker': 'Check that the chapter starts at the right place.',
  'no-header-fields': 'Add the labels that this page uses to the settings.',
  'no-footer-marker': 'Check that the chapter ends at the right place.',
  'no-review-link': 'The story is whole; only its link to the old reviews is unknown.',
  'cut-short': 'Check the end of the chapter, and look for a fuller copy in another backup.',
  'damaged-text': 'Part of the text was lost before the migration. Look for a better copy in another backup.',
  'older-copy': 'Look for the file in another backup.',
  'footer-text':
    'If it is the writer’s, move it above the footer. If it is the site’s, add how it starts to markers.siteFooter.',
  'long-notes': 'Check the page for a review link or a footer marker in the middle of the story.',
  'doubtful-order': 'If the order is wrong, rename the file to end in its number, and mend its link.',
  'skipped-folder': 'If it is a house, copy it into the archive so that its cgi-bin folder is directly inside it.',
  'commented-out': 'If the comment was never closed, close it in a copy of the dump.',
  'repeated-marker': 'Check the chapter for a stray header or footer inside it.',
  'repeated-label': 'Remove the wrong one from the page.',
  'unknown-label': 'If it is another name for a known label, add it to labels in the settings.',
  'unknown-rating': 'Add it to aliases.ratings in the settings and migrate again.',
  'ambiguous-rating': 'Add it to aliases.ratings in the settings if the highest is not what was meant.',
  'overlong-genre': 'A label is probably broken in the header; mend the page.',
  'bad-date': 'Correct the date in the index and migrate again.',
  'bad-number': 'Correct the number in the index and migrate again.',
  'mended-record': 'Check the title and the summary.',
  'doubtful-title': 'Check the title in the reader.',
  'doubtful-author':
    'Check the author in the reader. For a site, site.selectors in the settings can say where authors are.',
  'doubtful-story':
    'Look at the page. If the guess is wrong, name it under site.include or site.exclude in the settings.',
  'duplicate-url': 'Remove one of the lines from the index if the wrong one was used.',
  'duplicate-record': 'Remove one of the records from the index if the wrong one was used.',
  'duplicate-pen-name': 'If they are one person, file their stories under one author in the index.',
  'unlisted-category': 'Add the category to categories.db if the names are wrong.',
  'moved-file': 'Check in the reader that it is the right chapter.',
  'repeated-position': 'Check the order of the chapters in the reader.',
  'no-chapters': 'The story is kept unpublished. Look for its chapters in another backup.',
  'missing-author': 'The story has a placeholder author. Look for the real one in another backup.',
  'missing-reference': 'The record names something that is gone from the backup; the rest of it was kept.',
  'external-link': 'The work is on another site, so only its details were kept, unpublished.',
  'unknown-field': 'In Automated Archive, tagFields in the settings can keep it as a tag.',
  'left-index': 'Nothing was deleted. Put the line back in the index if it was removed by mistake.',
  'kept-earlier-copy': 'The database still has the earlier text. Restore the file, then migrate again.',
};

const HINTS = new Map(Object.entries({ ...FAILURE_HINTS, ...WARNING_HINTS }));

/** What the operator can do about a failure or a warning. An adapter's own codes have no hint. */
export function hintFor(code: string): string {
  return HINTS.get(code) ?? '';
}
