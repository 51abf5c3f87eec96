/** The results of a campaign, a line of JSON each. They are written as they come, so that a run can be resumed. */
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

export class Journal<Entry extends object> {
  constructor(private readonly file: string) {
    mkdirSync(path.dirname(file), { recursive: true });
  }

  read(): Entry[] {
    const lines = existsSync(this.file) ? readFileSync(this.file, 'utf8').split('\n') : [];
    return lines.flatMap((line) => {
      try {
        return [JSON.parse(line) as Entry];
      } catch {
        return [];
      }
    });
  }

  /** Each entry starts a line, so one that was cut short spoils no other. */
  add(entry: Entry): void {
    appendFileSync(this.file, `\n${JSON.stringify(entry)}`);
  }
}
