/** The templates that lay out Verilog, C and build files. */
import nunjucks from 'nunjucks';
import { packageFile } from './package-files.js';

/** The library's declarations lead here, and its users have none for nunjucks. */
export interface Templates {
  addFilter(name: string, filter: (...args: never[]) => unknown): Templates;
  render(name: string, context: object): string;
}

/** `folders` are those of templates/. */
export function templatesIn(...folders: string[]): Templates {
  const loader = new nunjucks.FileSystemLoader(folders.map((folder) => packageFile(`templates/${folder}`)));
  return new nunjucks.Environment(loader, {
    autoescape: false,
    throwOnUndefined: true,
    trimBlocks: true,
    lstripBlocks: true,
  });
}
