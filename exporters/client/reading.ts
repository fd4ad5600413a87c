// Comforts that no page depends on: the theme, the size of the text, the reader's place, and a warning already seen.

const SCALES = [0.85, 0.92, 1, 1.1, 1.22, 1.36, 1.5];
const page = document.documentElement;
/** Several archives can share a host, and each numbers its own stories. */
const siteKey = (document.currentScript as HTMLScriptElement).src;

type Store = 'localStorage' | 'sessionStorage';

// A browser may refuse storage; then nothing is remembered.
function recall(store: Store, key: string): string {
  try {
    return window[store].getItem(`${siteKey} ${key}`) ?? '';
  } catch {
    return '';
  }
}

function remember(store: Store, key: string, value: string): void {
  try {
    window[store].setItem(`${siteKey} ${key}`, value);
  } catch {}
}

let scale = Number(recall('localStorage', 'scale')) || 1;
page.dataset.theme = recall('localStorage', 'theme');
page.style.setProperty('--text-scale', String(scale));

function button(text: string, label: string, act: () => void): HTMLElement {
  const made = Object.assign(document.createElement('button'), { textContent: text, title: label, onclick: act });
  made.setAttribute('aria-label', label);
  return made;
}

function resize(step: number): void {
  scale = SCALES[SCALES.indexOf(scale) + step] ?? scale;
  page.style.setProperty('--text-scale', String(scale));
  remember('localStorage', 'scale', String(scale));
}

function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const theme = (page.dataset.theme || system) === 'dark' ? 'light' : 'dark';
  page.dataset.theme = theme === system ? '' : theme;
  remember('localStorage', 'theme', page.dataset.theme);
}

function furnishStory(story: HTMLElement): void {
  const { story: id, chapter } = story.dataset;
  const gate = story.querySelector<HTMLDetailsElement>('.gate');
  if (gate) {
    gate.open ||= recall('sessionStorage', `agreed ${id}`) !== '';
    gate.addEventListener('toggle', () => remember('sessionStorage', `agreed ${id}`, gate.open ? 'yes' : ''));
  }
  if (chapter) {
    remember('localStorage', `place ${id}`, chapter);
    const controls = Object.assign(document.createElement('div'), { className: 'controls' });
    controls.append(
      button('A−', 'A−, smaller text', () => resize(-1)),
      button('A+', 'A+, larger text', () => resize(1)),
      button('◐', 'Light or dark', switchTheme),
    );
    story.querySelector('.heading')?.append(controls);
    return;
  }
  const place = Number(recall('localStorage', `place ${id}`));
  const start = document.getElementById('start');
  if (start && place > 1 && place <= story.querySelectorAll('.contents > li').length)
    Object.assign(start, { href: `${place}/index.html`, textContent: `Go on with chapter ${place}` });
}

document.addEventListener('DOMContentLoaded', () => {
  const story = document.querySelector<HTMLElement>('.story');
  if (story) furnishStory(story);
});
