import type { ArchiveFiles } from '../../../archive/archive.js';
import type { TemplateSetting } from '../../../settings/settings.js';
import { describeError, FicferryError } from '../../../support/errors.js';
import { quoted } from '../../../support/quoted.js';
import type { SourceContext } from '../../source.js';
import { readUtf8 } from '../survey/outline.js';
import { selecting } from '../survey/select.js';
import type { Page, Template, Told } from './templates.js';

const VALUES = ['title', 'author', 'date', 'summary'] as const;

function select(page: Page, setting: Partial<TemplateSetting>, { archive, settings }: SourceContext): Told {
  const told: Told = { role: setting.role, body: setting.body, unmatched: [] };
  const isWanted = setting.comments || VALUES.some((name) => setting[name]);
  const [utf8] = (isWanted && readUtf8(page.path, archive as ArchiveFiles, settings)) || [];
  if (!utf8) return told;
  const matches = selecting(utf8);
  const textsOf = (selector: string): string[] => matches(selector).flatMap(({ text }) => text || []);
  for (const name of VALUES) {
    const selector = setting[name];
    told[name] = selector && textsOf(selector)[0];
    if (selector && !told[name]) told.unmatched.push(name);
  }
  if (setting.comments) told.comments = { selector: setting.comments, texts: textsOf(setting.comments) };
  return told;
}

/** Which pages a setting is for is known only once the templates are, so those pages are read a second time. */
export function applyTemplateSettings(pages: Page[], context: SourceContext): void {
  const byPath = new Map(pages.map((page) => [page.path, page]));
  const settings = new Map<Template, Partial<TemplateSetting>>();
  for (const setting of context.settings.site.templates) {
    const template = byPath.get(setting.like.replace(/^\.?\//, ''))?.template;
    if (!template)
      throw new FicferryError(
        `site.templates names ${quoted(setting.like)}, which is no page in ${context.archive.root}; give a page’s path as the catalog has it.`,
      );
    settings.set(template, { ...settings.get(template), ...setting });
  }
  for (const [template, setting] of settings) {
    for (const page of template.pages) {
      context.signal?.throwIfAborted();
      try {
        page.told = select(page, setting, context);
      } catch (error) {
        page.failure = describeError(error);
      }
    }
  }
}
