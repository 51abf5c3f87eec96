import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';

const linter = new ESLint({ cwd: packageFile(''), overrideConfig: typescript.configs.disableTypeChecked });

test.each([
  ['passes/new.ts', '../analysis/loops.js', []],
  ['validate/new.ts', '../analysis/loops.js', ['imports/direction']],
  ['frontend/new.ts', '../passes/pass.js', ['imports/direction']],
  ['driver/new.ts', '../sim/index.js', ['imports/direction']],
  ['unlisted/new.ts', '../ir/program.js', ['imports/direction']],
  ['ir/data-type.ts', './program.js', ['imports/no-circles']],
])('%s importing %s breaks %j', async (file, specifier, rules) => {
  const [{ messages }] = await linter.lintText(`import '${specifier}';\n`, { filePath: `compiler/${file}` });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});
