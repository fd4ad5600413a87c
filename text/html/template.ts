import { cleanHtml, type Surroundings } from './clean-html.js';
import { xmlText } from './xml-text.js';

/** Markup that is safe to send. Only `html` and `cleaned` make one. */
class Html {
  constructor(readonly text: string) {}
}

export type { Html };
export type Content = Html | string | number | false | null | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  return content === false || content === null || content === undefined ? '' : xmlText(String(content));
}

/** A template in which every value is escaped unless it is Html already. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((text, part, at) => text + render(values[at - 1]) + part));
}

export const cleaned = (untrustedHtml: string, around?: Surroundings): Html =>
  new Html(cleanHtml(untrustedHtml, around));
