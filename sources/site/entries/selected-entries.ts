import type { Listing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import { noFields, setField } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import type { LabelName } from '../wording/words.js';
import type { Entry } from './entry.js';

/** The entries that the settings' selectors found on a page. */
export function selectedEntries(listing: Listing, site: SiteMap): Entry[] {
  return listing.page.selected.flatMap(({ links, fields: values }) => {
    const fields = noFields();
    for (const [label, value] of Object.entries(values)) setField(fields, label as LabelName, value);
    fields.author = values.author ? (fields.author ?? values.author) : undefined;
    const found = links
      .map(({ href, text }) => ({ text, target: site.resolve(href, listing.page) }))
      .filter(({ target }) => site.leadsToPage(target) || target.kind === 'external');
    const parts = found
      .filter(({ text }, at) => at === 0 || partName(text))
      .map(({ target, text }) => ({ target, title: partName(text)?.name ?? '' }));
    fields.title ??= found[0]?.text;
    return parts.length > 0 ? { listing, parts, fields, headings: [], isNumbered: false, isSelected: true } : [];
  });
}
