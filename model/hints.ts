import type { FailureCode } from './problems.js';

// No hint sends the operator into the archive: it may be the only copy.

const REPLACE = 'give it as the chapter’s replacement, in the catalog or the dashboard';
const RECOVER = `Look for the chapter in another backup, or ask its writer, and ${REPLACE}.`;
const IN_CATALOG = 'in the catalog or the dashboard';

export const FAILURE_HINTS: Record<FailureCode, string> = {
  'missing-file': RECOVER,
  'empty-file': `The copy probably failed. ${RECOVER}`,
  unreadable: 'Check the permissions of the file and the health of the disk, then retry.',
  'no-story-text': `Open the file. If it holds the story, save a copy as plain text or HTML and ${REPLACE}. If it is no chapter, skip it there.`,
  'too-large':
    'Raise limits.fileBytes in the settings and migrate again, or max_allowed_packet on the server and retry.',
  'outside-archive': `Nothing outside the archive is read. If you have the real file, ${REPLACE}.`,
  'bad-record':
    'Migrate a backup whose index is whole, if there is one. Story files that the lost part named can be brought in through the catalog.',
  crashed: `Report it as a fault in ficferry or in your adapter. Meanwhile save the text as a plain file and ${REPLACE}.`,
};

export const WARNING_HINTS: Record<string, string> = {
  'mixed-encoding': `Check accented letters and quotation marks in the reader. The file’s encoding can be set ${IN_CATALOG}.`,
  'double-encoded': 'Nothing to do. Set repairDoubleEncoding to false to keep the text as it was.',
  'doubtful-encoding': `Read a passage. If it is garbled, choose the file’s encoding ${IN_CATALOG}, or set encodings for many files.`,
  'no-header-marker': 'Check that the chapter starts at the right place.',
  'no-header-fields': 'Add the labels that this page uses to the settings.',
  'no-footer-marker': 'Check that the chapter ends at the right place.',
  'no-review-link': 'The story is whole; only its link to the old reviews is unknown.',
  'cut-short': `Check the end of the chapter. If another backup has a fuller copy, ${REPLACE}.`,
  'damaged-text': `Part of the text was lost before the migration. If another backup has a better copy, ${REPLACE}.`,
  'older-copy': RECOVER,
  'footer-text': `If it is the site’s, add how it starts to markers.siteFooter. If it is the writer’s, save the whole text as a file and ${REPLACE}.`,
  'long-notes': 'Check in the reader that the notes are not a part of the story.',
  'doubtful-order': `If the order is wrong, change the positions ${IN_CATALOG}.`,
  'skipped-folder':
    'If it is a house, migrate the folder that holds it beside the others, or bring its pages in through the catalog.',
  'commented-out':
    'A server would not have loaded that part either. If it is needed, look for another dump of the site.',
  'repeated-marker': 'Check the chapter for a stray header or footer inside it.',
  'repeated-label': `Check the value in the reader; a story’s values can be corrected ${IN_CATALOG}.`,
  'unknown-label': 'If it is another name for a known label, add it to labels in the settings.',
  'unknown-rating': `Add it to aliases.ratings in the settings and migrate again, or set the story’s rating ${IN_CATALOG}.`,
  'ambiguous-rating': 'Add it to aliases.ratings in the settings if the highest is not what was meant.',
  'overlong-genre':
    'A label is probably broken in the header. Check in the reader that the chapter starts at the right place.',
  'bad-date': 'The date is left unknown; the text is not affected.',
  'bad-number': 'The number is left unknown; the text is not affected.',
  'mended-record': `Check the title and the summary, and correct them ${IN_CATALOG}.`,
  'doubtful-title': `Check the title, and correct it ${IN_CATALOG}.`,
  'doubtful-author': `Check the author, and correct it ${IN_CATALOG}.`,
  'doubtful-story': 'Look at the page. If the guess is wrong, change its skip cell in the catalog.',
  'duplicate-url': `If the wrong line was used, correct the chapter’s story or title ${IN_CATALOG}.`,
  'duplicate-record': `If the wrong record was used, correct its values ${IN_CATALOG}.`,
  'duplicate-pen-name':
    'If they are one person, give their stories one author in the catalog, whose notes tell the two apart.',
  'unlisted-category': `If the title or the author is wrong, correct it ${IN_CATALOG}.`,
  'moved-file': 'Check in the reader that it is the right chapter.',
  'repeated-position': `Check the order of the chapters, and change it ${IN_CATALOG}.`,
  'no-chapters': 'The story is kept unpublished. Look for its chapters in another backup.',
  'missing-author': `The story has a placeholder author. Give it the real one ${IN_CATALOG}.`,
  'missing-reference': 'The record names something that is gone from the backup; the rest of it was kept.',
  'external-link': 'The work is on another site, so only its details were kept, unpublished.',
  'unknown-field': 'Check whether it holds anything worth keeping.',
  'held-back':
    'It is stored, and in no public export. If it was meant for everyone, set its public cell to yes in the catalog.',
  'now-public':
    'If this copy of the backup has lost its .htaccess files, migrate one that has them. Or set public to no in the catalog.',
  'text-changed': `Check the title and the author, and correct them ${IN_CATALOG}.`,
  'left-index': 'Nothing was deleted. If the chapter is now there twice, skip this one in the catalog.',
  'kept-earlier-copy': 'The database still has the earlier text. Migrate a backup that has the file, or leave it so.',
  'unused-correction':
    'It is kept, in case the index lists the thing again. The dashboard’s Corrections page can undo it.',
};

/** Where a format has settings or habits of its own. */
const FORMAT_HINTS: Record<string, Record<string, string>> = {
  links: {
    'no-story-text': `Open the file. If the story is there, add its labels or markers to the settings, or ${REPLACE}. If not, look in another backup.`,
  },
  efiction: {
    'missing-file': `If many are missing, the backup lacks the site’s stories folder, or options.storiesFolder must name it. For one: ${RECOVER}`,
    'bad-record': 'Migrate a whole dump of the site, if there is one; the rest of this one was read.',
  },
  'automated-archive': {
    'no-header-marker':
      'Check that the chapter starts at the right place; markers.storyStart in the settings says where.',
    'unknown-field': 'tagFields in the settings can keep it as a tag.',
  },
  site: {
    'missing-file': `A page of the site links to it. ${RECOVER} If it was never a chapter, skip it there.`,
    'no-header-marker':
      'Check that the chapter starts at the right place; site.selectors.body in the settings says where.',
    'no-header-fields': 'Check the selectors under site.templates in the settings against this page.',
    'doubtful-title': `The explain command shows the rivals. Correct the title ${IN_CATALOG}; for a whole group, site.templates in the settings can say where titles are.`,
    'doubtful-author': `The explain command shows the rivals. Correct the author ${IN_CATALOG}; for a whole group, site.templates in the settings can say where authors are.`,
    'doubtful-story':
      'Look at the page. If the guess is wrong, change its skip cell in the catalog, or use site.include or site.exclude.',
  },
};

const HINTS = new Map([
  ...Object.entries({ ...FAILURE_HINTS, ...WARNING_HINTS }),
  ...Object.entries(FORMAT_HINTS).flatMap(([format, hints]) =>
    Object.entries(hints).map(([code, hint]): [string, string] => [`${format} ${code}`, hint]),
  ),
]);

/** What the operator can do about a failure or a warning. An adapter's own codes have no hint. */
export function hintFor(code: string, format: string): string {
  return HINTS.get(`${format} ${code}`) ?? HINTS.get(code) ?? '';
}
