const MONTHS = 'january february march april may june july august september october november december'.split(' ');

/** `YYYY-MM-DD 00:00:00`, or null if there is no such day. A two-digit year is 1970 to 2069. */
export function calendarDate(year: number, month: number, day: number): string | null {
  const fullYear = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
  const isLeap = fullYear % 4 === 0 && (fullYear % 100 !== 0 || fullYear % 400 === 0);
  const days = [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  if (!(fullYear >= 1900 && fullYear <= 2999 && day >= 1 && day <= days)) return null;
  return `${fullYear}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')} 00:00:00`;
}

function monthNumber(name: string): number {
  const typed = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(typed)) + 1;
}

/** The day in a date as people type it. Null if it cannot be read, or if day and month could be either way round. */
export function parseDate(typed: string): string | null {
  const text = typed
    .slice(0, 60)
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\s]+/i, '')
    .replace(/[\sT]\d\d?:\d\d.*$/, '')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/i, '');
  const parts = text.match(/[a-z]{3,}|\d+/gi) ?? [];
  const [first = '', second = '', third = ''] = parts;
  if (parts.length === 1 && /^\d{8}$/.test(first))
    return calendarDate(+first.slice(0, 4), +first.slice(4, 6), +first.slice(6));
  if (parts.length !== 3) return null;
  const isName = (part: string): boolean => Number.isNaN(+part);
  if (/^\d{4}$/.test(first)) return calendarDate(+first, isName(second) ? monthNumber(second) : +second, +third);
  if (!/^(?:\d\d){1,2}$/.test(third)) return null;
  if (isName(second)) return calendarDate(+third, monthNumber(second), +first);
  if (isName(first)) return calendarDate(+third, monthNumber(first), +second);
  if (+first > 12 || +first === +second) return calendarDate(+third, +second, +first);
  return +second > 12 ? calendarDate(+third, +first, +second) : null;
}

export function fromUnixSeconds(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
}
