import { FIELDS, fileOfTerm, RESULTS_A_FILE, type Result, searchWords, type Terms } from './search-terms.js';

const RESULTS_AT_A_TIME = 20;
const PAUSE_MS = 120;
/** For a whole word in each of FIELDS. The start of a word counts half. */
const FIELD_SCORES = [2, 6, 10, 12];
const WHOLE_TITLE_SCORE = 1000;

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const [list, message, more] = [byId('results'), byId('status'), byId('more')];
const form = document.querySelector('main form') as HTMLFormElement;
const input = form.querySelector('input') as HTMLInputElement;

const arrived = new Map<string, unknown>();
const requested = new Map<string, Promise<unknown>>();
Object.assign(window, { found: (name: string, content: unknown) => arrived.set(name, content) });

function load<Content>(name: string): Promise<Content> {
  const request =
    requested.get(name) ??
    new Promise((resolve, reject) => {
      const onerror = (): void => {
        requested.delete(name);
        reject(new Error(`${name} cannot be loaded.`));
      };
      const onload = (): void => resolve(arrived.get(name));
      document.head.append(
        Object.assign(document.createElement('script'), { src: `${name}.js`, charset: 'utf-8', onload, onerror }),
      );
    });
  requested.set(name, request);
  return request as Promise<Content>;
}

/** The stories that have a term near this word, each with its best score. `worthOf` is 0 for a term that does not count. */
async function storiesWith(word: string, worthOf: (term: string) => number): Promise<Map<number, number>> {
  const scores = new Map<number, number>();
  for (const [term, postings] of await load<Terms>(`terms-${fileOfTerm(word, Number(list.dataset.termFiles))}`)) {
    const worth = worthOf(term);
    let story = 0;
    for (const digits of worth > 0 ? postings.split(' ') : []) {
      const step = Number.parseInt(digits, 36);
      story += Math.floor(step / FIELDS.length);
      scores.set(story, Math.max(scores.get(story) ?? 0, worth * FIELD_SCORES[step % FIELDS.length]));
    }
  }
  return scores;
}

/** The stories that have every word, the best first. */
async function matches(words: string[]): Promise<number[]> {
  const phrase = `${words.join(' ')} `;
  const [titled, first, ...others] = await Promise.all([
    storiesWith(phrase, (term) => (term === phrase ? WHOLE_TITLE_SCORE : term.startsWith(phrase) ? 0.5 : 0)),
    ...words.map((word) => {
      const isStart = (term: string): boolean => [...word].length > 1 && term.startsWith(word) && !term.endsWith(' ');
      return storiesWith(word, (term) => (term === word ? 1 : term[0] === word[0] && isStart(term) ? 0.5 : 0));
    }),
  ]);
  return [...first]
    .filter(([story]) => others.every((scores) => scores.has(story)))
    .map(([story, score]) => [
      story,
      [titled, ...others].reduce((total, scores) => total + (scores.get(story) ?? 0), score),
    ])
    .sort((a, b) => b[1] - a[1] || a[0] - b[0])
    .map(([story]) => story);
}

/** The archive's words only ever become text nodes. */
function element(name: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

async function cardOf(story: number): Promise<HTMLElement> {
  const results = await load<Result[]>(`results-${Math.floor(story / RESULTS_A_FILE)}`);
  const [address, title, authors, restriction, summary, facts] = results[story % RESULTS_A_FILE];
  const lines = Object.entries({ byline: authors && `by ${authors}`, badge: restriction, summary, brief: facts });
  return element(
    'li',
    'card',
    element('h2', '', Object.assign(element('a', '', title), { href: `../${address}`, dir: 'auto' })),
    ...lines.flatMap(([name, text]) => (text ? Object.assign(element('p', name, text), { dir: 'auto' }) : [])),
  );
}

let latest = 0;

/** Shows the first `count` results for what is typed, unless something else has been typed by then. */
async function search(count: number): Promise<void> {
  const turn = ++latest;
  const words = searchWords(input.value);
  try {
    const stories = words.length > 0 ? await matches(words) : [];
    const cards = await Promise.all(stories.slice(0, count).map(cardOf));
    if (turn !== latest) return;
    list.replaceChildren(...cards);
    more.hidden = stories.length <= count;
    const total = `${stories.length.toLocaleString('en')} ${stories.length === 1 ? 'story' : 'stories'}`;
    message.textContent = words.length === 0 ? '' : stories.length > 0 ? total : 'No story has all of those words.';
  } catch {
    if (turn === latest) message.textContent = 'The search could not be loaded. Check the connection, and try again.';
  }
}

let timer = 0;

function searchAfresh(): void {
  clearTimeout(timer);
  void search(RESULTS_AT_A_TIME);
  try {
    history.replaceState(null, '', `?${new URLSearchParams({ q: input.value })}`);
  } catch {
    // Some browsers do not allow it on a disk.
  }
}

input.addEventListener('input', () => {
  clearTimeout(timer);
  timer = setTimeout(searchAfresh, PAUSE_MS);
});
form.addEventListener('submit', (event) => {
  event.preventDefault();
  searchAfresh();
});
more.addEventListener('click', async () => {
  const shown = list.children.length;
  await search(shown + RESULTS_AT_A_TIME);
  list.children[shown]?.querySelector('a')?.focus();
});
input.value ||= new URLSearchParams(location.search).get('q') ?? '';
if (input.value === '') input.focus();
else void search(RESULTS_AT_A_TIME);
