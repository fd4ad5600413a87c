import { type Content, type Html, html } from '../../text/html/template.js';
import { grouped } from '../../text/terminal.js';

export interface Page {
  title: string;
  /** The menu item that it belongs under. */
  section?: string;
  body: Content;
}

const MENU = [
  ['/', 'Progress'],
  ['/failures', 'Failures'],
  ['/warnings', 'Warnings'],
  ['/stories', 'Stories'],
  ['/corrections', 'Corrections'],
  ['/queues', 'Queues'],
];
const ICON = `data:image/svg+xml,${encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#1b93a8" d="M1 10h14l-3 4H4zM7 2l6 7H7z"/></svg>')}`;

export function layout({ title, section, body }: Page): Html {
  return html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · ficferry</title>
<link rel="icon" href="${ICON}">
<link rel="stylesheet" href="/assets/dashboard.css">
<script type="module" src="/assets/dashboard.js"></script>
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header class="site">
<a class="brand" href="/"><img src="${ICON}" alt="" width="22" height="22">ficferry</a>
<nav aria-label="Main">${MENU.map(([path, name]) => html`<a href="${path}"${path === section && html` aria-current="page"`}>${name}</a>`)}</nav>
</header>
<p id="notice" role="status"></p>
<main id="main">
${body}
</main>
</body>
</html>
`;
}

export const emptyState = (heading: string, advice: Content): Html =>
  html`<div class="card empty"><h2>${heading}</h2><p>${advice}</p></div>`;

/** With `isPassing`, the page keeps asking, and turns into the real one when that can be shown. */
export function messagePage(heading: string, advice: string, isPassing = false): Page {
  return {
    title: heading,
    body: html`<div id="live"${isPassing && html` data-poll`}><div class="card empty"><h1>${heading}</h1><p>${advice}</p></div></div>`,
  };
}

export type Query = Record<string, string | number | undefined>;

export function address(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([key, value]): [string, string][] =>
    value ? [[key, String(value)]] : [],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export interface Paging {
  page: number;
  pages: number;
  offset: number;
  size: number;
}

/** A page past the end is the last: a retry may just have shortened the list. */
export function paging(typed: string, total: number, size: number): Paging {
  const pages = Math.max(1, Math.ceil(total / size));
  const page = Math.min(pages, Math.max(1, Number.parseInt(typed, 10) || 1));
  return { page, pages, offset: (page - 1) * size, size };
}

export function pager(path: string, query: Query, { page, pages }: Paging): Content {
  const link = (to: number, rel: string, text: string): Html =>
    to >= 1 && to <= pages
      ? html`<a class="button" rel="${rel}" href="${address(path, { ...query, page: to })}">${text}</a>`
      : html`<span></span>`;
  return (
    pages > 1 &&
    html`<nav class="pager" aria-label="Pages">${link(page - 1, 'prev', '← Previous')}<span>Page ${grouped(page)} of ${grouped(pages)}</span>${link(page + 1, 'next', 'Next →')}</nav>`
  );
}
