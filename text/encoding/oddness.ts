/** How unlike real writing a reading of some bytes is. docs/encodings.md says how the weights were checked. */
export interface Oddness {
  /** Only what nobody writes, so it compares readings in different scripts. */
  faults: number;
  /** The faults, and how rare each character is. */
  cost: number;
}

const JUNK = /[\x80-\x9f\ufffd\ue000-\uf8ff¤¦¬¯¸ˆ˜‰†‡ƒ⁄ˇ˘˙˚˝˛ﬁﬂ∂∆∏∑√∫≈∞⌐⌠⌡₧]/;
const JUNK_COST = 7;
const RARE_COST = 4;
const CHARACTER_COSTS: [RegExp, number][] = [
  [/[“”‘’…–—\xa0]/, 0.5],
  [/é/, 1],
  [/[àèêëïçñöüäáíóâôîúûãåøæß«»¡¿©®°£½™•·´€]/, 2],
  [/[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff5e\u2500-\u259f]|(?=\p{sc=Latin})\p{Ll}/u, 3],
  [/(?!\p{sc=Latin})[\p{L}\p{M}]/u, 2],
];

const ACCENTED_CAPITAL = String.raw`(?![A-Z])\p{Lu}`;
const ACCENTED = '[À-ÖØ-öø-ž]';
const CASED = String.raw`[\p{Lu}\p{Ll}]`;
const OTHER_ALPHABET = String.raw`[\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Thai}]`;
const SYMBOL = String.raw`[^\0-\x7f\p{L}\p{M}’‘´·–—…\xa0\xad\u2000-\u200f\u3000-\u303f\uff01-\uff65]`;

const sign = (weight: number, pattern: string): [RegExp, number] => [new RegExp(pattern, 'gu'), weight];

const FAULTS = {
  capitalInsideWord: sign(6, String.raw`\p{Ll}${ACCENTED_CAPITAL}|(?![a-z])\p{Ll}[A-Z]`),
  capitalBeforeWord: sign(5, String.raw`${ACCENTED_CAPITAL}\p{Lu}\p{Ll}`),
  symbolInsideWord: sign(5, `${CASED}${SYMBOL}(?=${CASED})`),
  openingMarkAfterWord: sign(5, `${CASED}[‚„‹¡¿]|[a-z]‘[a-z]{3}`),
  drawingOnWord: sign(4, String.raw`${CASED}[\u2200-\u25ff±×÷¶§]|[\u2200-\u25ff±×÷¶³¹]${CASED}`),
  twoAlphabetsInWord: sign(6, String.raw`\p{sc=Latin}(?=${OTHER_ALPHABET})|${OTHER_ALPHABET}(?=\p{sc=Latin})`),
  ideographInsideWord: sign(6, String.raw`[a-z][\p{sc=Han}\p{sc=Hangul}\uff66-\uff9f](?![^\0-\x7f])`),
  brokenDrawing: sign(3, String.raw`([\u2500-\u259f])(?=(?!\1|[─═])[^\0-\x7f])(?<![─═])`),
  accentForApostrophe: sign(
    5,
    String.raw`(?:\bI|\b(?:[Ii]t|[Tt]hat|[Ss]?[Hh]e|[Yy]ou|[Tt]hey)|dn|[aeo]sn|\b[Dd]on)[íÆ](?:[stdm]|ll|re|ve)\b`,
  ),
  runOfAccents: sign(4, `${ACCENTED}(?=${ACCENTED}{2})`),
};

/** Odd, but people do use such letters as ornaments. */
const [LONE_ACCENT, LONE_COST] = sign(3, String.raw`(?<!\p{L})(?![àèéóáåíÀÉÈ])${ACCENTED}(?!\p{L})`);

/** Where the words that English borrows have their accents. It tells DOS's `naïve` from the Mac's `naãve`. */
const BORROWED = /a[ïî]|ç[aou]|[jl]à|oë|è[a-z]e|ñ[aeo]|ê[tp]|ôle|âté/g;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
const knownCosts = new Map<string, number>();

function characterCost(character: string): number {
  let cost = knownCosts.get(character);
  if (cost === undefined) {
    cost = JUNK.test(character)
      ? JUNK_COST
      : (CHARACTER_COSTS.find(([kind]) => kind.test(character))?.[1] ?? RARE_COST);
    knownCosts.set(character, cost);
  }
  return cost;
}

export function oddness(text: string): Oddness {
  let faults = 0;
  let rarity = LONE_COST * count(text, LONE_ACCENT) - 2 * count(text, BORROWED);
  for (const character of text.match(/[^\0-\x7f]/gu) ?? []) {
    const cost = characterCost(character);
    if (cost === JUNK_COST) faults += cost;
    else rarity += cost;
  }
  for (const [pattern, weight] of Object.values(FAULTS)) faults += weight * count(text, pattern);
  return { faults, cost: faults + rarity };
}
