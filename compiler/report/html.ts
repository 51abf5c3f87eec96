/** Renders `report.html`: one page that needs no other file. */
import nunjucks from 'nunjucks';
import type { Report } from '../driver/report.js';
import type { Goals } from '../support/goals.js';
import { packageFile } from '../support/package-files.js';

export function renderReport(report: Report, goals: Goals): string {
  const loader = new nunjucks.FileSystemLoader(packageFile('templates/report'));
  const templates = new nunjucks.Environment(loader, { autoescape: true, throwOnUndefined: true, trimBlocks: true });
  return templates.render('report.html.njk', { report, goals });
}
