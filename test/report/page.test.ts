import { execa } from 'execa';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { renderReport } from '../../compiler/report/html.js';
import { compileAndSimulate, type SimulateOptions } from '../../compiler/sim/index.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { ON_THE_BUS, optionsFor, SMOOTH } from './programs.js';
import { useBrowser } from './support.js';

const open = useBrowser();

async function reportOn(source: string, given?: SimulateOptions) {
  const options = optionsFor(source, given);
  return renderReport(await compileDesign(['f.c'], options), options);
}

const sourceLine = (line: number) => `[aria-label=C] [data-line="${line}"]`;
const VERILOG = '[aria-label=Verilog]';

test('a source line leads to its state and its Verilog, and each of those leads back', async () => {
  const page = await open(await reportOn(SMOOTH), 'schedule');
  const litLines = () => page.locator('[aria-label=C] .lit code').allTextContents();
  await page.click(sourceLine(7));
  expect(await page.locator('.cycle.lit .state b').allTextContents()).toEqual(['S1']);
  expect(await page.locator('.chip.lit:visible').allTextContents()).toContain('write table');
  const verilog = await page.innerText(VERILOG);
  expect(verilog).toMatch(/wire S_\w+ = state\[0\]/);
  expect(verilog).toMatch(/= seed \^ \w+; \/\/ at f\.c:7/);
  expect(verilog).toMatch(/assign table_a_write = S_/);
  expect(verilog).not.toContain('f.c:10');

  await page.click(`${VERILOG} .row:has-text("= seed ^")`);
  expect(await page.locator('.chip.lit').allTextContents()).toEqual(['xor 32b']);
  expect(await litLines()).toEqual(['    table[i] = seed ^ i;']);

  await page.click('.chip:text("call scale")');
  expect(await litLines()).toEqual(['  return scale(hash, divisor);']);
  expect(await page.innerText(VERILOG)).toContain('scale_start');

  await page.click('button:text("State machine")');
  await page.click('.node.header:has-text("f.c:6")');
  expect(await litLines()).toContain('    table[i] = seed ^ i;');

  // A line of another function changes the chart.
  await page.click(sourceLine(3));
  expect(await page.inputValue('[aria-label=Function]')).toBe('scale');
});

test('the keyboard alone reaches lines, states, operations and steps', async () => {
  const page = await open(await reportOn(SMOOTH), 'schedule');
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
    return page.innerText('.detail');
  };
  await page.focus('[aria-label=C]');
  expect(await press('ArrowDown', 'ArrowDown')).toMatch(/^f\.c:7: \d+ operations in 1 state of f/);
  await page.focus('.chart');
  expect(await press('ArrowUp')).toMatch(/^S0 is the cycle of the start signal/);
  expect(await press('ArrowDown', 'ArrowRight')).toMatch(/^S1 write @table/);

  await page.press('nav a:text("Steps")', 'Enter');
  await page.press('.steps', 'ArrowDown');
  await page.waitForSelector('#step-1[aria-selected=true]');
  expect(await page.innerText('.step h2')).toMatch(/^allocate-memory of \w+ not checked/);
});

test('the summary gives the figures, the limit of a loop, and the profile', async () => {
  const options = optionsFor(SMOOTH, { validate: true, profile: true, args: { seed: '5', divisor: '3' } });
  const { compilation, ...simulation } = await compileAndSimulate(['f.c'], options);
  const page = await open(await renderReport(compilation, options, { simulation }));
  const [latency, area, clock, proof] = await page.locator('.tile .figure').allInnerTexts();
  expect([latency, clock, proof]).toEqual([`${simulation.result.calls[0].cycles} cycles`, '100 MHz', '✓ Proved']);
  expect(area).toMatch(/^≈ [\d,]+ LUTs$/);
  expect(await page.innerText('.explanation')).toMatch(/value of hash[^]*f\.c:10[^]*f\.c:11[^]*Try: /);

  await page.click('.explanation button:text("f.c:11")');
  const { cycles } = simulation.result.profile.lines.find(({ line }) => line === 11);
  expect(await page.innerText(`${sourceLine(11)}[aria-selected=true] .heat`)).toBe(String(cycles));

  await page.click('nav a:text("Steps")');
  await page.click('.steps a:has-text("allocate-memory"):has(code:text-is("f"))');
  await page.waitForSelector('ins:has-text("write @table")');
  expect(await page.innerText('.difference del:has-text("store")')).toContain('@table');
});

test('the structure of a cluster: who calls whom, the bus and its addresses', async () => {
  const page = await open(await reportOn(ON_THE_BUS, { interface: 'wishbone' }), 'structure');
  const boxesOf = (title: string) => page.locator(`[aria-label="${title}"] .title`).allTextContents();
  expect(await boxesOf('The call graph')).toEqual(['f', 'scale']);
  expect(await page.locator('[aria-label="The call graph"] .label').allTextContents()).toEqual(['bus']);
  expect(await boxesOf('The bus')).toEqual(['wbs_*', 'Wishbone interconnect', 'wbm_*', 'f', 'scale']);
  expect(await page.innerText('tr:has-text("gain")')).toMatch(/^0x\w+\s+4\s+\w+\s+gain object/);
  await page.click('.node:has-text("scale") >> nth=0');
  await page.click(sourceLine(2));
  expect(await page.innerText(VERILOG)).toContain(' * ');
});

test('a step that a run refutes shows both paths, and the first write in which they differ', async () => {
  const source = `static int a[8];
int f(int seed) {
  a[0] = seed | 3;
  for (int i = 1; i < 8; i++) {
#pragma HLS pipeline
#pragma HLS dependence variable=a inter false
    int old = a[(i - 1) & ~seed & 7];
    a[i] = old * old * old + 1;
  }
  return a[7];
}`;
  const page = await open(await reportOn(source, { validate: true }));
  expect(await page.innerText('.tile:has-text("Proof") .figure')).toBe('✗ Not proved');
  await page.click('a:text("schedule of f")');
  await page.waitForSelector('.path');
  const outcomes = await page.locator('.path > p').allInnerTexts();
  expect(outcomes).toEqual([expect.stringContaining('returns'), expect.stringContaining('returns')]);
  expect(outcomes[0]).not.toBe(outcomes[1]);
  const firsts = await Promise.all([0, 1].map((side) => page.innerText(`.path >> nth=${side} >> mark >> nth=0`)));
  expect(firsts).toEqual([expect.stringMatching(/^a\[\d\] = /), expect.stringMatching(/^a\[\d\] = /)]);
});

test('hostile strings and file names stay text, in the report and in the Verilog', async () => {
  const attack = `</script><!--<script><img src=x onerror='document.title="hit"'> */ {{ 7 * 7 }} $& \u2028`;
  const name = `a\nwire hit;\r${attack} */ </script> "q'.c`;
  const text = `  printf(${JSON.stringify(`${attack}\n%d`)}, n); // </script>`;
  const source = `#include <stdio.h>\nint f(int n) {\n  for (int i = 0; i < n; i++)\n${text}\n  return n * 3;\n}\n`;
  const options = { ...optionsFor(''), sources: new Map([[name, source]]) };
  const compilation = await compileDesign([name], options);

  await withScratchFolder(async (folder) => {
    writeFileSync(path.join(folder, 'f.v'), compilation.verilog);
    expect((await execa('iverilog', ['-g2005', '-o', 'f.vvp', 'f.v'], { cwd: folder })).stderr).toBe('');
  });
  const places = compilation.verilog.match(/\/\/ at .*/g);
  expect(places.length).toBeGreaterThan(2);
  expect(places.filter((comment) => !/^\/\/ at [\w.+-]+:\d+$/.test(comment))).toEqual([]);

  const page = await open(await renderReport(compilation, options), 'schedule');
  expect(await page.textContent(`${sourceLine(4)} code`)).toBe(text);
  expect(await page.textContent('[aria-label=File] option')).toBe(name);
  await page.click('button:text("State machine")');
  expect(await page.textContent('.canvas')).toContain(`script> "q'.c:3`);
  for (const view of ['Summary', 'Structure', 'Steps']) {
    await page.click(`nav a:text("${view}")`);
    await page.waitForSelector(`nav a[aria-current=true]:text("${view}")`);
  }
  expect([await page.title(), await page.locator('img').count(), await page.locator('script').count()]).toEqual([
    'f: hwcc report',
    0,
    2,
  ]);
});
