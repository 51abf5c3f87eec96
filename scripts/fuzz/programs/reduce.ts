/** Shrinks a program by whole statements and declarations. Both generators put each on lines of its own. */

/** Gives the shortest source found for which `stillFails` holds; `onProgress` hears of each shorter one. */
export async function reduceSource(
  source: string,
  stillFails: (source: string) => Promise<boolean>,
  onProgress: (source: string) => void = () => {},
): Promise<string> {
  let lines = source
    .replace(/\/\*.*?\*\//gs, '')
    .replace(/\s*\n\s*\{\s*\n/g, ' {\n')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const accept = async (candidate: string[]): Promise<boolean> => {
    const text = `${candidate.join('\n')}\n`;
    if (!(await stillFails(text))) return false;
    lines = candidate;
    onProgress(text);
    return true;
  };

  /** Removes what it can of the items from line `start` on, halving a run that cannot go as one. Later ones go first. */
  const prune = async (start: number, items: readonly number[]): Promise<void> => {
    const end = items.reduce((line, length) => line + length, start);
    if (items.length === 0 || (await accept(lines.toSpliced(start, end - start)))) return;
    if (items.length > 1) {
      const front = items.slice(0, items.length / 2);
      await prune(
        front.reduce((line, length) => line + length, start),
        items.slice(front.length),
      );
      await prune(start, front);
    } else if (items[0] > 1) {
      const body = lines.slice(start + 1, end - 1);
      const isUnwrapped = /^\s/.test(lines[start]) && (await accept(lines.toSpliced(start, end - start, ...body)));
      await prune(isUnwrapped ? start : start + 1, lengthsOfItems(body));
    }
  };

  for (let length = Infinity; lines.length < length;) {
    length = lines.length;
    await prune(0, lengthsOfItems(lines));
  }
  return `${lines.join('\n')}\n`;
}

/** An item is a line, with all that its braces enclose. */
function lengthsOfItems(lines: readonly string[]): number[] {
  const lengths: number[] = [];
  let depth = 0;
  for (const line of lines) {
    lengths.push(depth > 0 ? (lengths.pop() ?? 0) + 1 : 1);
    depth += line.split('{').length - line.split('}').length;
  }
  return lengths;
}
