// The controls that make and undo corrections.
import type { CorrectionRequest, CorrectionView } from './correction-view.d.js';
import { call, notify, wait, working } from './page.js';

const POLL_MS = 300;
const MESSAGE = 'ficferry-message';

async function send(request: CorrectionRequest): Promise<void> {
  notify('Correcting… The archive’s index is read again, which can take a while.');
  const { id } = await call<{ id: number }>('/api/corrections', request);
  let view = await call<CorrectionView>(`/api/corrections/${id}`);
  for (; !view.isDone; view = await call<CorrectionView>(`/api/corrections/${id}`)) await wait(POLL_MS);
  if (view.error) throw new Error(view.error);
  // A whole new page, since no form may keep a value from before.
  sessionStorage.setItem(MESSAGE, view.message ?? '');
  location.replace(location.pathname + location.search);
}

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** Only what was changed is sent: the page masks e-mail addresses, and the mask must not be saved. */
function changedCell(field: Field): string | undefined {
  if (field instanceof HTMLSelectElement) return field.selectedOptions[0]?.defaultSelected ? undefined : field.value;
  if (field instanceof HTMLInputElement && field.type === 'checkbox')
    return field.checked === field.defaultChecked ? undefined : field.checked ? 'yes' : 'no';
  return field.value === field.defaultValue ? undefined : field.value.trim() || '(none)';
}

function cellsIn(part: Element): Record<string, string> {
  const fields = [...part.querySelectorAll<Field>('[name]')];
  return Object.fromEntries(fields.map((field) => [field.name, changedCell(field)]).filter(([, cell]) => cell));
}

function editedRows(form: HTMLFormElement): NonNullable<CorrectionRequest['rows']> {
  const items = [...form.querySelectorAll<HTMLElement>('[data-chapter]')];
  const isReordered = items.some(({ dataset }, at) => Number(dataset.at) !== at);
  const rows = items.map((item, at) => {
    const cells = cellsIn(item);
    if (isReordered && !cells.story) cells.position = String(at + 1);
    return { chapter: Number(item.dataset.chapter), cells };
  });
  const staying = rows.find(({ cells }) => !cells.story) ?? rows[0];
  if (staying) Object.assign(staying.cells, cellsIn(form.querySelector('fieldset') ?? form));
  return rows.filter(({ cells }) => Object.keys(cells).length > 0);
}

function move(button: HTMLButtonElement): void {
  const item = button.closest('li');
  // The neighbour is what moves, so that the button keeps the keyboard's focus.
  if (button.dataset.move === 'up') item?.previousElementSibling && item.after(item.previousElementSibling);
  else item?.nextElementSibling && item.before(item.nextElementSibling);
}

async function upload(input: HTMLInputElement): Promise<void> {
  const [file] = input.files ?? [];
  if (!file) return;
  const limit = Number(input.dataset.limit);
  if (file.size > limit) throw new Error(`The file is over the limit of ${limit / 2 ** 20} MB for an upload.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  input.value = '';
  const rows = [{ chapter: Number(input.dataset.replace), cells: { replacement: file.name } }];
  await send({ rows, upload: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) });
}

document.addEventListener('submit', (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement && form.id === 'edit-story')) return;
  event.preventDefault();
  const rows = editedRows(form);
  void working(submitter ?? form, async () => (rows.length > 0 ? send({ rows }) : notify('Nothing was changed.')));
});
document.addEventListener('click', ({ target }) => {
  if (!(target instanceof HTMLButtonElement)) return;
  const { correct } = target.dataset;
  if (target.dataset.move) move(target);
  if (correct) void working(target, () => send(JSON.parse(correct)));
});
document.addEventListener('change', ({ target }) => {
  if (target instanceof HTMLInputElement && target.dataset.replace) void working(target, () => upload(target));
});

notify(sessionStorage.getItem(MESSAGE) ?? '', 'good');
sessionStorage.removeItem(MESSAGE);
