import { createRequire } from 'node:module';
import type { CheerioAPI } from 'cheerio/slim';

/** Loaded on first use, since only some processes read pages. */
export const loadHtml = (
  html: string,
  options: { withStartIndices?: boolean; withEndIndices?: boolean } = {},
): CheerioAPI =>
  (createRequire(import.meta.url)('cheerio/slim') as typeof import('cheerio/slim')).load(
    html,
    { xml: { xmlMode: false, encodeEntities: 'utf8', ...options } },
    false,
  );
