import { globMatcher } from '../../text/patterns.js';
import type { SourceContext } from '../source.js';
import { CutPlanner } from './cuts/plan-cuts.js';
import { followLinks, type Links } from './entries/links.js';
import { SiteMap } from './links/site-map.js';
import { findRoles, type Role } from './roles/roles.js';
import { surveySite } from './survey/survey.js';
import { findTemplates } from './templates/templates.js';
import { applyTemplateSettings } from './templates/told.js';
import { describeWorks, type Story } from './values/describe.js';
import { type FoundWorks, findWorks } from './works/find-works.js';

/** What a folder of pages turns out to hold. */
export interface Reading extends Links {
  roles: Map<string, Role>;
  stories: Story[];
  series: FoundWorks['series'];
  verdicts: FoundWorks['verdicts'];
  cuts: CutPlanner;
}

/** The stages of docs/sites.md, in turn. Each knows only what the ones before it found. */
export async function readSite(context: SourceContext): Promise<Reading> {
  const { site: settings, options } = context.settings;
  const survey = await surveySite(context);
  const templates = findTemplates(survey.outlines.filter(({ kind }) => kind !== 'data'));
  applyTemplateSettings(templates.pages, context);
  const links = followLinks(new SiteMap(survey, templates, options.siteUrl?.toString(), globMatcher(settings.include)));
  const roles = findRoles(links, settings);
  const works = findWorks(links, roles, settings);
  const stories = describeWorks(works, links);
  return {
    ...links,
    roles,
    stories,
    series: works.series,
    verdicts: works.verdicts,
    cuts: new CutPlanner(links, stories),
  };
}
