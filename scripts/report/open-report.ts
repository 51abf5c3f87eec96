/** Times how long headless Chromium takes to open a report.html, and takes a picture of each of its views. */
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { launchChromium } from './chromium.js';

const command = new Command('npx tsx scripts/report/open-report.ts')
  .argument('<report.html>')
  .option('--pictures <dir>', 'write a PNG of each view there')
  .option('--line <n>', 'select this line of the C in the schedule')
  .parse();
const { pictures, line } = command.opts<{ pictures?: string; line?: string }>();

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busySeconds = async (): Promise<number> =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN;

  const show = async (view: string, act: () => Promise<unknown>): Promise<void> => {
    const [start, busyBefore] = [performance.now(), await busySeconds()];
    await act();
    await page.evaluate('new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))');
    const [wall, busy] = [(performance.now() - start) / 1000, (await busySeconds()) - busyBefore];
    console.log(`${view}: ${wall.toFixed(2)} s, ${busy.toFixed(2)} s of the main thread's CPU`);
    if (pictures === undefined) return;
    mkdirSync(pictures, { recursive: true });
    await page.screenshot({ path: path.join(pictures, `${view}.png`) });
  };
  await show('summary', () => page.goto(pathToFileURL(command.args[0]).href));
  await show('schedule', async () => {
    await page.click('nav a:text("Schedule")');
    if (line !== undefined) await page.click(`[aria-label=C] [data-line="${line}"]`);
  });
  await show('state-machine', () => page.click('button:text("State machine")'));
  await show('structure', () => page.click('nav a:text("Structure")'));
  await show('steps', () => page.click('nav a:text("Steps")'));
} finally {
  await browser.close();
}
