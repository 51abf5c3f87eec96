/** A rule for Make and Ninja. Inputs also get empty rules, so that deleting a header does not stop the build. */
export function dependencyFile(target: string, inputs: readonly string[]): string {
  const prerequisites = inputs.map(escape);
  const emptyRules = prerequisites.slice(1).map((file) => `${file}:\n`);
  return [`${escape(target)}: ${prerequisites.join(' \\\n  ')}\n`, ...emptyRules].join('');
}

function escape(file: string): string {
  return file.replace(/[ \t#:]/g, '\\$&').replaceAll('$', () => '$$');
}
