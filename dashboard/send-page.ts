import type { Response } from 'express';
import { redactAllEmails } from '../text/emails.js';
import { layout, messagePage, type Page } from './pages/layout.js';

/** No view has an author's address, but stories and file excerpts quote them, so every page is masked as well. */
export function sendPage(response: Response, page: Page, status = 200): void {
  response.status(status).send(redactAllEmails(layout(page).text));
}

export const sendNotFound = (response: Response): void =>
  sendPage(response, messagePage('Not found', 'There is no such page or story.'), 404);

export const idOf = (value: unknown): number => (/^\d{1,15}$/.test(String(value)) ? Number(value) : 0);
