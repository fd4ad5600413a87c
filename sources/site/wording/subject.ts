import { splitByline } from './fields.js';

/** A bare "New" may begin a title, so it counts only in capitals. */
const SHOUTED_MARK = /^(?:NEW|REP|REPOST|FIC)[\s-]+(?=.*\p{Ll})/u;
const POSTING_MARKS = /^(?:(?:re|fwd?|new|rep(?:ost)?|(?:new |fan ?)?fic|story|xpost)\s?:\s*|\[[^\]]{1,30}\]\s*)+/i;
const COUNT = /[([\s]\s?(\d{1,3}[a-z]?)\s?(?:\/|of)\s?(\d{1,3}|\?{1,3})(?:\s?[)\]]|(?=[\s,]|$))/;
const CODES = /(?:\s*(?:\[[^\]]*\]|\((?:G|PG|PG-?13|R|NC-?17)\b[^)]*\)))+$/;

/** Whether a link's words are a posting's subject, with its marks, its count or its rating. */
export const isSubjectLine = (text: string): boolean =>
  /^(?:\[[^\]]{1,30}\]\s*\S|(?:new|(?:new |fan ?)?fic|rep(?:ost)?):)|\s\d{1,3}\/(?:\d{1,3}|\?+)(?:\s[([].*)?$|\S\s[([](?:G|PG|PG-?13|R|NC-?17)\b[^)\]]*[)\]]$/i.test(
    text.slice(0, 300),
  );

/** The title in a posting's subject line: "NEW: The Stair 2/5 [PG]" is "The Stair (2/5)". */
export function titleInSubject(subject: string): string {
  const line = subject.slice(0, 300).replace(POSTING_MARKS, '').replace(SHOUTED_MARK, '');
  const count = COUNT.exec(line);
  const named = line
    .slice(0, count?.index)
    .replace(CODES, '')
    .replace(/[\s,]+(?:part|chapter|pt\.?)$/i, '')
    .trim();
  const title = splitByline(named)?.title ?? named;
  if (!title) return subject;
  return count && count[2] !== '1' ? `${title} (${count[1]}/${count[2]})` : title;
}
