// The server renders everything. This script swaps in fresh copies of #live, and sends the buttons' POSTs.
import type { RetryView } from './retry-view.d.js';

const POLL_MS = 1000;
const RETRY_POLL_MS = 300;
const UNREACHABLE = 'The dashboard is not answering. Is its command still running?';

const wait = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
const checkboxes = (): HTMLInputElement[] => [...document.querySelectorAll<HTMLInputElement>('input[name=problem]')];

function notify(message: string, tone: '' | 'good' | 'bad' = ''): void {
  const notice = document.querySelector('#notice');
  if (!notice) return;
  notice.textContent = message;
  notice.className = tone;
}

/** Changes only what differs, so that focus, a selection and a click under way all survive. */
function patch(old: Node, fresh: Node): void {
  if (old.isEqualNode(fresh)) return;
  if (!(old instanceof Element && fresh instanceof Element) || old.tagName !== fresh.tagName) {
    old.parentNode?.replaceChild(fresh, old);
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  const children = [...fresh.childNodes];
  while (old.childNodes.length > children.length) old.lastChild?.remove();
  for (const [at, child] of children.entries()) {
    const counterpart = old.childNodes[at];
    if (counterpart) patch(counterpart, child);
    else old.append(child);
  }
}

async function refresh(): Promise<void> {
  const response = await fetch(location.href);
  const fresh = new DOMParser().parseFromString(await response.text(), 'text/html');
  const [live, freshLive] = [document, fresh].map((page) => page.querySelector('#live'));
  if (live && freshLive && fresh.title === document.title) patch(live, freshLive);
  else location.reload();
}

async function call<Reply>(path: string, body?: object): Promise<Reply> {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(path, body && post).catch(() => Promise.reject(new Error(UNREACHABLE)));
  const reply = await response.json().catch(() => ({ error: 'The request was refused; load the page again.' }));
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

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

async function press(button: HTMLButtonElement): Promise<void> {
  const { post, retry: which } = button.dataset;
  if (button.ariaDisabled) return;
  // Not `disabled`, which would take the keyboard's focus away.
  button.ariaDisabled = 'true';
  try {
    if (which) await retry(which);
    else await call(post ?? '', {}).then(refresh);
  } catch (error) {
    notify(error instanceof Error ? error.message : String(error), 'bad');
  }
  button.ariaDisabled = null;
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
