/** Walks a table in the order of its ids. `read` gives the next few rows after an id. */
export async function* pagesById<Item extends { id: number }>(
  read: (after: number) => Promise<Item[]>,
): AsyncGenerator<Item[]> {
  for (let page = await read(0); page.length > 0; page = await read(page.at(-1)?.id ?? 0)) yield page;
}
