import { fileURLToPath } from 'node:url';

/** The path of a file that ships with hwcc, such as `templates/module.v.njk`. */
export function packageFile(relativePath: string): string {
  return fileURLToPath(new URL(`../../${relativePath}`, import.meta.url));
}
