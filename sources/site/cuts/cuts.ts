/** A line of furniture goes whole. A line of the writer's loses only its Next and Back links. */
export type Cut = 'line' | 'links';

export interface PlannedCut {
  /** How many lines are between it and the page's edge. */
  depth: number;
  signature: number;
  cut: Cut;
}

/** The form in which cuts travel to the workers, in a chapter's hints. */
export const writeCuts = (cuts: PlannedCut[]): string =>
  cuts.map(({ depth, signature, cut }) => `${depth}${cut === 'line' ? ':' : '~'}${signature.toString(36)}`).join(' ');

export const readCuts = (text: string): PlannedCut[] =>
  Array.from(text.matchAll(/(\d+)([:~])(\w+)/g), ([, depth, mark, signature = '']) => ({
    depth: Number(depth),
    signature: Number.parseInt(signature, 36),
    cut: mark === ':' ? 'line' : 'links',
  }));
