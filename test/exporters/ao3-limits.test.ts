import { expect, test } from 'vitest';
import { chapterRefusals, workRefusals } from '../../exporters/open-doors/ao3-limits.js';

test('the limits are those of Open Doors’ audit, to the character and the byte', () => {
  const work = {
    title: 'T',
    summary: '',
    notes: '',
    tags: [],
    authors: [{ name: 'Wren', email: '' }],
    chapterCount: 199,
  };
  const ofWork = (changes) => workRefusals({ ...work, ...changes }).length;
  const ofText = (text: string) => chapterRefusals(1, { title: '', notes: '', text }).length;
  expect([ofWork({ summary: '&amp;'.repeat(1249), notes: 'n'.repeat(4999) }), ofText('é'.repeat(250_000))]).toEqual([
    0, 0,
  ]);
  const over = [
    { summary: 's'.repeat(1250) },
    { notes: 'n'.repeat(5000) },
    { chapterCount: 200 },
    { authors: [{ name: '-' }] },
  ];
  expect([...over.map(ofWork), ofText('é'.repeat(250_001))]).toEqual([1, 1, 1, 1, 1]);
});
