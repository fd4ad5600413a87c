import type { ExplainedValue, Finding } from '../../model/reasoning.js';
import { type Explanation, explain } from '../../operations/account/explain.js';
import type { ListingOptions } from '../../operations/account/listings.js';
import { quoted } from '../../support/quoted.js';
import { EXIT, type Invocation } from '../invocation.js';
import { read } from './account.js';

const section = (heading: string, lines: string[]): string[] =>
  lines.length > 0 ? ['', heading, ...lines.map((line) => `  ${line}`)] : [];

const found = ({ value, source, rule, weight }: Finding): string =>
  `${quoted(value)}, from ${source} [${rule}, weight ${weight}]`;

const valueLines = ([name, value]: [string, ExplainedValue | undefined]): string[] =>
  value ? [`${name}: ${found(value)}`, ...value.rivals.map((rival) => `  not ${found(rival)}`)] : [];

function lines({ path, fate, reason, chapters, steps, values, warnings, cuts }: Explanation): string[] {
  return [
    `${path}: ${fate}. ${reason}`,
    ...chapters.map(
      ({ story, author, position, title }) =>
        `  Chapter ${position}${title ? `, ${quoted(title)},` : ''} of ${quoted(story ?? '')} by ${author}`,
    ),
    ...section('How it was read', steps),
    ...section('The story’s values, before any correction', Object.entries(values).flatMap(valueLines)),
    ...section(
      'Warnings',
      warnings.map(({ code, message }) => `${code}: ${message}`),
    ),
    ...section(
      'Cut from the text',
      cuts.flatMap(({ text, reason }) => [text, `    ${reason}`]),
    ),
  ];
}

export async function explainCommand(invocation: Invocation, path: string, flags: ListingOptions): Promise<number> {
  const explanation = await read(invocation, flags, (options) => explain(path, options));
  invocation.answer(explanation, () => lines(explanation));
  return EXIT.ok;
}
