/** Goes just past each limit, or those named, with 4 GiB of addresses. The status is 1 unless each is refused with its place. */
import { EXCESSES } from './scale/excesses.js';
import { withTimedCommand } from './scale/timed.js';

const names = process.argv.slice(2);

await withTimedCommand({ seconds: 60, gibibytes: 4 }, (run) => {
  for (const { name, extension, text, words } of EXCESSES) {
    if (names.length > 0 && !names.includes(name)) continue;
    const file = `excess.${extension}`;
    const args = extension === 'c' ? ['compile', file, '--top', 'f'] : ['check', file, file];
    const { status, stderr, cpuSeconds, megabytes } = run(file, text(), args);
    const [message] = stderr.split('\n');
    const isRefused = status === 2 && /^excess\.\w+:\d+:\d+: error: /.test(message) && message.includes(words);
    const verdict = isRefused ? 'refused' : `status ${status}: ${message}`;
    console.log(
      `${name.padEnd(32)} ${cpuSeconds.toFixed(1).padStart(5)} s ${String(megabytes).padStart(5)} MB  ${verdict}`,
    );
    if (!isRefused) process.exitCode = 1;
  }
});
