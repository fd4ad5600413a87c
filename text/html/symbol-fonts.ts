import { toWindows1252 } from '../encoding/windows-1252.js';

/** Runs of a font's characters, each from the byte that it starts at. A space leaves a character as it is. */
const RUNS: Record<string, Record<number, string>> = {
  symbol: {
    34: '∀ ∃  ∋  ∗  −',
    64: '≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ ∴ ⊥ ‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ   ∼',
    161: 'ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…',
    190: '—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑',
  },
  wingdings: {
    33: '✏✂✁👓🔔📖🕯☎✆✉✉📪📫📬📭📁📂📄📄📄🗄⌛⌨🖱🖲🖥🖴💾💾✇✍✍✌👌👍👎☜☞☝☟🖐☺😐☹💣☠🏳🚩✈☼💧❄✝✞✝✠✡☪☯ॐ☸♈♉♊♋♌♍♎♏♐♑♒♓&&●❍■□□❑❒⬧⧫◆❖⬥⌧⮹⌘❀✿❝❞',
    128: '⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿❧❧❧❧❦❦❦❦·•▪○⭕⭕◉◎❍▪◻✦✦★✶✴✹✵⯐⌖⟡⌑⯑✪✰',
    213: '⌫⌦⮘➢⮙⮛⮈➲⮉⮋←→↑↓↖↗↙↘←➔↑↓↖↗↙↘⇦⇨⇧⇩⬄⇳⬁⬀⬃⬂▭▫✗✓☒☑',
  },
  webdings: { 33: '🕷🕸', 51: '◀▶▲▼⏪⏩⏮⏭⏸⏹⏺', 89: '♥', 97: '✔', 103: '■', 110: '●', 114: '✖', 175: '♫' },
};

export type SymbolFont = Map<number, string>;

const FONTS = new Map<string, SymbolFont>(
  Object.entries(RUNS).map(([name, runs]) => [
    name,
    new Map(
      Object.entries(runs).flatMap(([first, run]) =>
        [...run].flatMap((symbol, at): [number, string][] => (symbol === ' ' ? [] : [[Number(first) + at, symbol]])),
      ),
    ),
  ]),
);

/** The symbols of a list of fonts, if the first is one that has them in place of letters. */
export const symbolFont = (families: string): SymbolFont | undefined =>
  FONTS.get((families.split(',')[0] ?? '').replace(/["']/g, '').trim().toLowerCase());

/** Word writes a symbol as its byte, or as that byte above U+F000. */
export const inSymbols = (text: string, font: SymbolFont): string =>
  text.replace(/\S/gu, (typed) => {
    const code = toWindows1252(typed).charCodeAt(0);
    return font.get(code >> 8 === 0xf0 ? code & 0xff : code) ?? typed;
  });
