// The server renders everything. This script swaps in fresh copies of #live, and sends the buttons' POSTs.
import './corrections.js';
import { call, notify, refresh, UNREACHABLE, wait, working } from './page.js';
import type { RetryView } from './retry-view.d.js';

const POLL_MS = 1000;
const RETRY_POLL_MS = 300;

const checkboxes = (): HTMLInputElement[] => [...document.querySelectorAll<HTMLInputElement>('input[name=problem]')];

async function retry(which: string): Promise<void> {
  const ids = which === 'selected' ? checkboxes().flatMap((box) => (box.checked ? box.value : [])) : [which];
  if (ids.length === 0) return notify('Tick the files to retry first.');
  notify('Retrying…');
  const { id } = await call<{ id: number }>(
    '/api/retries',
    which === 'matching' ? Object.fromEntries(new URLSearchParams(location.search)) : { ids },
  );
  let view = await call<RetryView>(`/api/retries/${id}`);
  for (; !view.isDone; view = await call<RetryView>(`/api/retries/${id}`)) {
    if (view.pending > 0) notify(`Retrying: ${view.pending} to go. If the run is paused, they wait for it.`);
    await wait(RETRY_POLL_MS);
  }
  if (view.error) throw new Error(view.error);
  // The rows are about to shift, and a tick must not pass to another file.
  for (const box of document.querySelectorAll<HTMLInputElement>('input[type=checkbox]')) box.checked = false;
  await refresh();
  const files =
    view.badRecords === undefined || view.loaded + view.failed > 0
      ? ` ${view.loaded} loaded, ${view.failed} still failing.`
      : '';
  const lines = view.badRecords === undefined ? '' : ` Index lines that still cannot be read: ${view.badRecords}.`;
  notify(`Retried.${files}${lines}`, view.failed + (view.badRecords ?? 0) > 0 ? 'bad' : 'good');
}

function press(button: HTMLButtonElement): Promise<void> {
  const { post = '', retry: which } = button.dataset;
  return working(button, () => (which ? retry(which) : call(post, {}).then(refresh)));
}

async function showExcerpt(details: HTMLDetailsElement, path: string): Promise<void> {
  const holder = details.querySelector('div');
  const response = await fetch(path).catch(() => undefined);
  if (holder && response?.ok) holder.innerHTML = await response.text();
  else holder?.replaceChildren(UNREACHABLE);
}

document.addEventListener('click', ({ target }) => {
  if (target instanceof HTMLButtonElement && (target.dataset.post || target.dataset.retry)) void press(target);
  if (target instanceof HTMLInputElement && target.id === 'select-page')
    for (const box of checkboxes()) box.checked = target.checked;
});
document.addEventListener(
  'toggle',
  ({ target }) =>
    target instanceof HTMLDetailsElement &&
    target.open &&
    target.dataset.excerpt &&
    showExcerpt(target, target.dataset.excerpt),
  true,
);

for (let wasDown = false; document.querySelector('#live[data-poll]'); ) {
  await wait(POLL_MS);
  if (document.hidden) continue;
  const isDown = await refresh().then(
    () => false,
    () => true,
  );
  if (isDown !== wasDown) notify(isDown ? UNREACHABLE : '', isDown ? 'bad' : '');
  wasDown = isDown;
}
