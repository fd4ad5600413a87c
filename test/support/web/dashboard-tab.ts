import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startDashboard } from '../../../dashboard/server.js';
import { launchBrowser } from './browser.js';

/** Gives a function that opens a tab on a site's dashboard. A test fails on any script error, policy violation or request to another host. */
export function dashboardTabs() {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  return async function open({ database, redis }, contextOptions = {}) {
    const dashboard = await startDashboard({ database, redis, port: 0 });
    const tab = await (await browser.newContext({ baseURL: dashboard.url, ...contextOptions })).newPage();
    const complaints = [];
    tab.setDefaultTimeout(90_000);
    tab.on('pageerror', (error) => complaints.push(error.message));
    tab.on('console', (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
    tab.on('request', (request) => request.url().startsWith(dashboard.url) || complaints.push(request.url()));
    onTestFinished(async () => {
      await tab.context().close();
      await dashboard.close();
      expect(complaints).toEqual([]);
    });
    return tab;
  };
}
