/** Compiles C held in memory, and opens its report in headless Chromium. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../scripts/report/chromium.js';

/** Gives a function that opens a report. The test then fails on any console message, error or request. */
export function useBrowser() {
  let browser: Browser;
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-report-'));
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  return async (html: string, view = 'summary') => {
    const url = pathToFileURL(path.join(folder, 'report.html'));
    writeFileSync(url, html);
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    const noise: string[] = [];
    page.on('console', (message) => noise.push(message.text()));
    page.on('pageerror', (error) => noise.push(String(error)));
    page.on('request', (request) => request.url().startsWith(url.href) || noise.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(noise).toEqual([]);
    });
    await page.goto(`${url.href}#${view}`);
    return page;
  };
}
