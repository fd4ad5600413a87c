const WORDS = `the a and of to in on by with under over was were had would could didn’t wasn’t it’s she he they said
  walked waited listened mended folded carried wondered promised lantern river garden letter winter harbour meadow
  kettle ribbon compass orchard bridge candle stair window corridor library thunder marble feather quiet bright narrow
  crooked distant gentle patient hollow silver early late sudden morning evening market pocket shadow whisper engine
  ladder counted opened turned followed borrowed careful heavy bitter but not that from for at it café`.split(/\s+/);
const NOUNS = 'Lantern River Garden Letter Winter Harbour Meadow Kettle Ribbon Compass Orchard Bridge'.split(' ');
const DISTINCT_PARAGRAPHS = 500;

/** Seeded nonsense for sample archives. Every character of it exists in Windows-1252. */
export class MadeUpText {
  private state: number;
  private paragraphPool: string[] = [];

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  /** A whole number from `least` to `most`. */
  between(least: number, most: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return least + ((this.state >>> 0) % (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)] as Item;
  }

  title(): string {
    return `The ${this.pick(NOUNS)} and the ${this.pick(NOUNS)}`;
  }

  sentence(): string {
    const words = Array.from({ length: this.between(5, 18) }, () => this.pick(WORDS)).join(' ');
    return `${words.charAt(0).toUpperCase()}${words.slice(1)}.`;
  }

  /** Plain-text paragraphs of half to one and a half times `kb` kilobytes in all. */
  paragraphs(kb: number): string[] {
    if (this.paragraphPool.length === 0) {
      this.paragraphPool = Array.from({ length: DISTINCT_PARAGRAPHS }, () => {
        const text = Array.from({ length: this.between(1, 8) }, () => this.sentence()).join(' ');
        return this.pick([text, text, `“${text}”`, `"${text}"`]);
      });
    }
    const chosen: string[] = [];
    for (let left = kb * this.between(500, 1500); left > 0; left -= chosen.at(-1)?.length ?? 0) {
      chosen.push(this.pick(this.paragraphPool));
    }
    return chosen;
  }
}
