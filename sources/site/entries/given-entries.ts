import type { Listing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import { noFields, setField } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import type { LabelName } from '../wording/words.js';
import type { Entry } from './entry.js';

/** The entries of a listing whose parts need no guessing: selectors found them, or they are a menu's or a script's. */
export function givenEntries(listing: Listing, site: SiteMap): Entry[] {
  return listing.given.flatMap(({ links, fields: values, isNumbered = false }) => {
    const fields = noFields();
    for (const [label, value] of Object.entries(values)) setField(fields, label as LabelName, value);
    fields.author = values.author ? (fields.author ?? values.author) : undefined;
    const found = links.filter(({ target }) => site.leadsToPage(target) || target.kind === 'external');
    const parts = found
      .filter(({ text }, at) => at === 0 || partName(text))
      .map(({ target, text }) => ({ target, title: partName(text)?.name ?? '' }));
    fields.title ??= found[0]?.text;
    return parts.length > 0 ? { listing, parts, fields, headings: [], isNumbered } : [];
  });
}
