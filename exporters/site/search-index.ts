import type { StoryDetails } from '../../store/reading/story-details.js';
import { addTo, groupBy } from '../../support/collections.js';
import { html } from '../../text/html/template.js';
import { FIELDS, fileOfTerm, RESULTS_A_FILE, type Result, searchWords, type Terms } from '../client/search-terms.js';
import { titleOf } from '../stories/story-markup.js';
import { BY_TITLE, pageOf } from './addresses.js';
import { briefFacts, listedTags, nameOf, restrictionName, shortened, wayInto } from './cards.js';
import { framed, SEARCH_PAGE, type Site, type SiteFile, searchForm } from './frame.js';

const POSTINGS_A_FILE = 10_000;
const LONGEST_EXCERPT = 260;

/** Scripts and not JSON, because a page that is opened from a disk may load nothing else. */
const script = (name: string, json: string | Buffer): Buffer[] =>
  [`found(${JSON.stringify(name)},`, json, ');\n'].map((part) => Buffer.from(part));

/** An inverted index in small files. A search fetches one file for each word, and those that hold the results shown. */
export class SearchIndex {
  private readonly postings = new Map<string, number[]>();
  private readonly resultFiles: Buffer[] = [];
  private results: Result[] = [];
  private count = 0;
  private postingCount = 0;

  /** `summary` is plain text. */
  add(story: StoryDetails, summary: string): void {
    const [title, authors] = [titleOf(story), story.authors.map(nameOf).join(', ')];
    const tags = [...listedTags(story), ...story.tags.filter(({ series }) => series)].map(({ name }) => name).join(' ');
    const texts = { summary, tag: tags, author: authors, title };
    const fieldOf = new Map<string, number>();
    for (const [field, name] of FIELDS.entries()) for (const word of searchWords(texts[name])) fieldOf.set(word, field);
    // The whole title, marked by a last space, so that it comes first when it is what was typed.
    fieldOf.set(`${searchWords(title).join(' ')} `, FIELDS.indexOf('title'));
    for (const [term, field] of fieldOf) addTo(this.postings, term, this.count * FIELDS.length + field);
    this.postingCount += fieldOf.size;
    this.count++;
    this.results.push([
      wayInto(story),
      title,
      authors,
      restrictionName(story),
      shortened(summary, LONGEST_EXCERPT),
      briefFacts(story),
    ]);
    if (this.results.length === RESULTS_A_FILE) this.closeResultFile();
  }

  files(site: Site): SiteFile[] {
    if (this.results.length > 0) this.closeResultFile();
    const fileCount = Math.ceil(this.postingCount / POSTINGS_A_FILE) || 1;
    const termsIn = groupBy(this.postings.keys(), (term) => fileOfTerm(term, fileCount));
    const file = (name: string, json: () => string | Buffer): SiteFile => ({
      path: `search/${name}.js`,
      content: () => script(name, json()),
    });
    return [
      { path: SEARCH_PAGE, content: () => searchPage(site, fileCount) },
      ...this.resultFiles.map((json, at) => file(`results-${at}`, () => json)),
      ...Array.from({ length: fileCount }, (_, at) =>
        file(`terms-${at}`, () => JSON.stringify(this.encoded(termsIn.get(at) ?? []))),
      ),
    ];
  }

  private closeResultFile(): void {
    this.resultFiles.push(Buffer.from(JSON.stringify(this.results)));
    this.results = [];
  }

  private encoded(terms: string[]): Terms {
    return terms.sort().map((term) => {
      let base = 0;
      const steps = (this.postings.get(term) ?? []).map((posting) => {
        const step = posting - base;
        base = posting - (posting % FIELDS.length);
        return step.toString(36);
      });
      return [term, steps.join(' ')];
    });
  }
}

const searchPage = (site: Site, fileCount: number): Buffer[] =>
  framed(site, { path: SEARCH_PAGE, title: 'Search' }, [
    html`<header class="heading"><h1>Search</h1></header>
${searchForm('../', 'page')}
<noscript><p>Searching needs JavaScript. Without it, browse by <a href="../${pageOf(BY_TITLE)}">title</a>, <a href="../authors/index.html">author</a> or <a href="../tags/index.html">tag</a>.</p></noscript>
<p id="status" class="muted" role="status"></p>
<ul id="results" class="cards" data-term-files="${fileCount}"></ul>
<p class="onward"><button id="more" hidden>Show more</button></p>
<script src="../assets/search.js"></script>`,
  ]);
