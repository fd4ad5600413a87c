import { calendarDate, parseDate } from '../../../text/dates.js';

const LANGUAGES = 'en de fr es pt it nl sv pl cs ru uk'.split(' ');
let months: Map<string, number> | undefined;

/** The names of the months as they stand in a date, which in Russian is not how they stand alone. */
function monthNamed(name: string): number {
  months ??= new Map(
    LANGUAGES.flatMap((language) => {
      const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: 'long', timeZone: 'UTC' });
      return Array.from({ length: 12 }, (_, month): [string, number] => [
        format
          .formatToParts(Date.UTC(2001, month))
          .find(({ type }) => type === 'month')
          ?.value.toLowerCase() ?? '',
        month + 1,
      ]);
    }),
  );
  return months.get(name.toLowerCase()) ?? 0;
}

/** The day that a text names anywhere in it, as in "Publié le 12 octobre 2025" or `2016/10/25/salt`. */
export function dateIn(text: string): string | undefined {
  const [, year, month, day] = /(?<!\d)(\d{4})\s?[-/.年]\s?(\d\d?)\s?[-/.月]\s?(\d\d?)(?!\d)/.exec(text) ?? [];
  if (year) return calendarDate(Number(year), Number(month), Number(day)) ?? undefined;
  const [, first, name = '', last] =
    /(?<!\d)(\d\d?)(?:\.|er|º)? (?:de )?(\p{L}{3,12}) (?:de )?(\d{4})/u.exec(text) ?? [];
  if (first && monthNamed(name)) return calendarDate(Number(last), monthNamed(name), Number(first)) ?? undefined;
  const [typed = ''] =
    /[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\d\d?(?:st|nd|rd|th)?[ ./-]\w{1,9}[ ./-]\d{4}/i.exec(text) ?? [];
  return parseDate(typed) ?? undefined;
}
