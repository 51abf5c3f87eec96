/** Renders `report.html`: one page that holds its data, its style and its script, and may reach nothing else. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import nunjucks from 'nunjucks';
import type { Compilation } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import { packageFile } from '../support/package-files.js';
import { type Findings, gatherPage } from './gather.js';

/** The build leaves it here. Run from source, hwcc bundles the script anew each time. */
const BUNDLE = new URL('page.bundle.js', import.meta.url);

export async function renderReport(
  compilation: Compilation,
  options: CompileOptions,
  findings: Findings = {},
): Promise<string> {
  const data = await gatherPage(compilation, options, findings);
  const script = existsSync(BUNDLE) ? readFileSync(BUNDLE, 'utf8') : (await import('./bundle.js')).bundlePage();
  const template = (name: string): string => readFileSync(packageFile(`templates/report/${name}`), 'utf8');
  const templates = new nunjucks.Environment(null, { autoescape: true, throwOnUndefined: true });
  return templates.renderString(template('report.html.njk'), {
    top: data.top,
    style: ['theme.css', 'summary.css', 'explorer.css', 'steps.css'].map(template).join('\n'),
    // Without `<`, no text of the user's can end the element or open a comment in it.
    data: JSON.stringify(data).replaceAll('<', '\\u003c'),
    script,
    scriptHash: createHash('sha256').update(script).digest('base64'),
  });
}
