// What the page's scripts share: the notice, fresh copies of #live, and calls to the server.

export const UNREACHABLE = 'The dashboard is not answering. Is its command still running?';

export const wait = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

export function notify(message: string, tone: '' | 'good' | 'bad' = ''): void {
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

export async function refresh(): Promise<void> {
  const response = await fetch(location.href);
  const fresh = new DOMParser().parseFromString(await response.text(), 'text/html');
  const [live, freshLive] = [document, fresh].map((page) => page.querySelector('#live'));
  if (live && freshLive && fresh.title === document.title) patch(live, freshLive);
  else location.reload();
}

export async function call<Reply>(path: string, body?: object): Promise<Reply> {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(path, body && post).catch(() => Promise.reject(new Error(UNREACHABLE)));
  const reply = await response.json().catch(() => ({ error: 'The request was refused; load the page again.' }));
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

/** Does a control's work, once at a time, and shows its error. */
export async function working(control: HTMLElement, work: () => Promise<unknown>): Promise<void> {
  if (control.ariaDisabled) return;
  // Not `disabled`, which would take the keyboard's focus away.
  control.ariaDisabled = 'true';
  await work().catch((error: unknown) => notify(error instanceof Error ? error.message : String(error), 'bad'));
  control.ariaDisabled = null;
}
