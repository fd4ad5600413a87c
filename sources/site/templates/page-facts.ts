import { best, tally } from '../../../support/collections.js';
import type { SiteMap } from '../links/site-map.js';
import type { Line } from '../survey/line.js';
import { folded, GAP, textWithout, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { copyrightHolder, findByline, isLoneBy, mailNameIn, nameWithAddress } from '../wording/bylines.js';
import type { Fields } from '../wording/fields.js';
import { bylineIn, EMAIL, mayBeName, noFields, readLabels, setField, splitByline } from '../wording/fields.js';
import { partName, trimMarks } from '../wording/numbering.js';
import { titleInSubject } from '../wording/subject.js';
import type { LabelName } from '../wording/words.js';
import { isClosingWords, labelNamed, labelOf, startsWithLabel } from '../wording/words.js';
import { namesakeOf } from './namesake.js';

/** What a page says of itself. */
export interface PageFacts {
  /** From labels such as `Title:`. */
  labelled: Fields;
  heading: string | undefined;
  /** Its `<title>`, less what the site puts in every one. */
  title: string | undefined;
  byline: string | undefined;
  /** A name in a copyright line, or under the last words. */
  signed: string | undefined;
  mailName: string | undefined;
  email: string | undefined;
  /** Its short lines at either end, folded: where an author's name would be. */
  credits: string[];
}

const TOP_LINES = 30;
const BOTTOM_LINES = 5;
const TEMPLATE_SHARE = 0.15;
const MOST_TITLE_WORDS = 14;
const TITLE_SEPARATOR = /\s+(?:[|/»>~–—-]+|::)\s+|:\s+|(?<=\p{L}{3})\.\s+/u;
const NO_TITLE =
  /^(?:untitled|new page|no title|document|page title|normal|microsoft word|title|\W*$)|\.(?:docx?|rtf|html?|txt)$/i;
const SUBJECT = /^subject:\s*(.+)$/i;

export const unquoted = (title: string): string => trimMarks(title).replace(/^["“«']([^"“”«»]*)["”»']$/, '$1');

/** "Title - The Stair" is labelled too. */
function withColon(text: string): string {
  const [, label = '', value] = /^(\p{L}{4,12})\s?[–—=-]{1,2}\s(.*)$/u.exec(text) ?? [];
  return labelNamed(label) ? `${label}: ${value}` : text;
}

function readHeader(lines: Line[], isText: boolean): Fields {
  const fields = noFields();
  let waiting: LabelName | undefined;
  let isInSummary = false;
  let subject: string | undefined;
  for (const { text: typed, gap } of lines) {
    const text = withColon(typed);
    const posted = SUBJECT.exec(text)?.[1];
    subject ??= posted;
    if (posted) continue;
    const isLabelled = startsWithLabel(text);
    if (waiting && !isLabelled) setField(fields, waiting, text);
    // In a text file a summary is wrapped over lines.
    else if (isInSummary && isText && gap === GAP.line && !isLabelled) fields.summary += ` ${text}`;
    else isInSummary = false;
    isInSummary ||= waiting === 'summary';
    waiting = undefined;
    if (!isLabelled || !labelNamed(trimMarks(text.split(/[:：]/)[0] ?? ''))) continue;
    const hadSummary = fields.summary !== undefined;
    const { last, isOpen } = readLabels(fields, text);
    if (isOpen) waiting = last;
    isInSummary = last === 'summary' && !isOpen && !hadSummary;
  }
  if (subject) fields.title ??= titleInSubject(subject);
  return fields;
}

/** Notes often come first in a text file. The title is then the line above the byline. */
function aboveByline(top: Line[]): string | undefined {
  const at = top.findIndex(({ text }) => isLoneBy(text) || (/^by\s/i.test(text) && bylineIn(text)));
  const line = top[at - 1];
  const isSetApart = line !== undefined && line.gap > GAP.line && line.words <= MOST_TITLE_WORDS;
  return isSetApart && line.text !== '' && !startsWithLabel(line.text) ? unquoted(line.text) : undefined;
}

export class FactReader {
  private readonly known = new Map<Outline, PageFacts>();
  private readonly titlePieces: Map<string, number>;

  /** What the site puts in the `<title>` of its pages: its name, or its owner's. */
  readonly siteNames: string[];

  constructor(private readonly site: SiteMap) {
    this.titlePieces = tally(
      [...site.pages.values()].flatMap(({ title }) => [...new Set(title.split(TITLE_SEPARATOR))]),
    );
    this.siteNames = [...this.titlePieces.keys()].filter((piece) => this.isSiteName(piece));
  }

  of(page: Outline): PageFacts {
    const facts = this.known.get(page) ?? this.read(page);
    this.known.set(page, facts);
    return facts;
  }

  private isSiteName(piece: string): boolean {
    const titled = this.site.pages.size - (this.titlePieces.get('') ?? 0);
    return piece !== '' && (this.titlePieces.get(piece) ?? 0) >= Math.max(3, Math.min(titled * 0.6, 60));
  }

  private titleOf({ title }: Outline): string | undefined {
    const own = title
      .split(TITLE_SEPARATOR)
      .reduce((rest, piece) => (this.isSiteName(piece) ? rest.replace(piece, '') : rest), title);
    return NO_TITLE.test(trimMarks(own)) || wordsIn(own) > MOST_TITLE_WORDS
      ? undefined
      : unquoted(own.replace(/^[\s/»>]+|[\s/»>]+$/g, ''));
  }

  /** On a large site, one busy writer's name is on as many pages as a small site's template is. */
  private isTemplate(line: Line): boolean {
    return (
      this.site.isEverywhere(line) &&
      (line.links.length > 0 || this.site.timesSeen(line) >= TEMPLATE_SHARE * this.site.pages.size)
    );
  }

  private read(page: Outline): PageFacts {
    const isOwn = (line: Line): boolean =>
      line.words > 0 &&
      !line.isLandmark &&
      (startsWithLabel(line.text) ||
        bylineIn(line.text) !== undefined ||
        partName(line.text) !== undefined ||
        isLoneBy(line.text) ||
        !this.isTemplate(line)) &&
      !(
        wordsIn(textWithout(line, line.links)) <= 2 &&
        line.size < 2 &&
        !bylineIn(line.text) &&
        !labelOf(line.text) &&
        line.links.some(({ href }) => !/^(?:mailto:|#)/i.test(href))
      );
    const own = page.lines.filter(isOwn);
    const [top, bottom] = [own.slice(0, TOP_LINES), own.slice(-BOTTOM_LINES)];
    const prose = top.findIndex(({ words }) => words > 25);
    const opening = top
      .slice(0, prose < 0 ? 8 : prose + 4)
      .filter(
        ({ text, words }) =>
          text !== '' &&
          words <= MOST_TITLE_WORDS &&
          !bylineIn(text) &&
          !isLoneBy(text) &&
          !labelOf(withColon(text)) &&
          !EMAIL.test(text),
      );
    const largest = best(opening, ({ size }) => size);
    const isSetApart =
      largest !== undefined &&
      (largest.size > 0 ||
        (largest === top[0] && !/[.,]$/.test(largest.text) && (top[1]?.gap !== GAP.line || largest.words <= 8)));
    const labelled = readHeader(top, page.kind === 'text');
    const byline = findByline(top);
    const credited = folded(labelled.author ?? byline ?? '');
    // Under "Home by Dark" stands the real byline.
    const withoutByline = (text: string): string => {
      const split = splitByline(text);
      const isOwnWords =
        split && credited !== '' && !split.author?.includes(' ') && !credited.includes(folded(split.author ?? ''));
      return unquoted(split && !isOwnWords ? (split.title ?? text) : text);
    };
    const named = namesakeOf(page.path, top, largest);
    const heading = named || isSetApart ? withoutByline((named ?? largest)?.text ?? '') : undefined;
    const title = this.titleOf(page);
    const ends = [...top.slice(0, 12), ...bottom];
    const lastText = bottom.at(-1)?.text ?? '';
    return {
      labelled,
      heading: (heading && unquoted(heading)) ?? aboveByline(top),
      title: title && withoutByline(title),
      byline:
        byline ?? splitByline(title ?? '')?.author ?? bottom.map(({ text }) => bylineIn(trimMarks(text))).find(Boolean),
      signed:
        ends.map(({ text }) => copyrightHolder(text)).find(Boolean) ??
        (/^[~–—-]+\s?\p{Lu}[^.!?,]*$/u.test(lastText) && mayBeName(trimMarks(lastText)) && !isClosingWords(lastText)
          ? trimMarks(lastText)
          : undefined),
      mailName: ends.map((line) => mailNameIn(line) ?? nameWithAddress(line)).find(Boolean),
      email: ends
        .flatMap((line) => [
          ...line.links.flatMap(({ href }) => (/^mailto:/i.test(href) ? href : [])),
          line.words <= 12 ? line.text : '',
        ])
        .map((text) => EMAIL.exec(text)?.[0])
        .find(Boolean),
      credits: [...ends.filter(({ words }) => words <= 10).map(({ text }) => folded(text)), folded(page.author)],
    };
  }
}
