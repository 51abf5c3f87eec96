import { expect, test } from 'vitest';
import { GCD, installHwcc, Workspace } from '../cli/workspace.js';

const installation = installHwcc();

test('sim --profile prints the dearest lines, gives them all as JSON, and writes the report', async () => {
  const project = new Workspace(installation, { 'gcd.c': GCD });
  const command = 'sim gcd.c --top gcd --arg a=48 --arg b=1 --no-validate --simulator icarus --profile';
  const { calls, profile } = JSON.parse((await project.hwcc(`${command} --json`)).stdout);
  const [dearest] = profile.lines;
  expect(profile.functions).toEqual([{ name: 'gcd', calls: 1, cycles: calls[0].cycles }]);
  expect(dearest.active).toBeGreaterThanOrEqual(47);
  expect(project.read('build/report.html')).toContain(`"cycles":${dearest.cycles},"active":${dearest.active}`);
  expect((await project.hwcc(command)).stdout).toMatch(
    new RegExp(`most cycles:\n +${dearest.cycles} +[\\d.]+%  gcd.c:${dearest.line}\n`),
  );
});
