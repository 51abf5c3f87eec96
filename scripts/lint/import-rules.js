/**
 * ESLint rules for the shape of the compiler: a folder imports only from the layers below it, and no chain of
 * imports comes back to the file that it started from.
 */
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const COMPILER = fileURLToPath(new URL('../../compiler', import.meta.url));

const CORE = ['support', 'ir', 'fsmd'];
const STAGES = [...CORE, 'analysis', 'memory', 'cluster', 'passes', 'schedule', 'bind', 'backend'];
const TOOLS = ['quotient', 'driver', 'trace', 'sim', 'synth', 'report', 'soc', 'jobs', 'index.ts', 'cli'];

/** Each chain is in rising order. The front end and the validator stand on the core alone. */
const CHAINS = [
  [...CORE, 'frontend'],
  [...CORE, 'validate'],
  [...STAGES, 'frontend', 'validate', ...TOOLS],
];

function layersBelow(layer) {
  const chain = CHAINS.find((candidate) => candidate.includes(layer));
  return chain?.slice(0, chain.indexOf(layer));
}

function layerOf(file) {
  return path.relative(COMPILER, file).split(path.sep)[0];
}

function resolveImport(importer, specifier) {
  if (typeof specifier !== 'string' || !specifier.startsWith('.')) return undefined;
  return path.resolve(path.dirname(importer), specifier).replace(/\.js$/, '.ts');
}

/** A visitor that calls `check` with every file of the project that the linted file imports. */
function onImport(context, check) {
  const visit = ({ source }) => {
    const target = resolveImport(context.filename, source?.value);
    if (target) check(source, target);
  };
  return {
    ImportDeclaration: visit,
    ImportExpression: visit,
    ExportAllDeclaration: visit,
    ExportNamedDeclaration: visit,
  };
}

const importsByFile = new Map();

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    importsByFile.set(file, importedFiles.map(({ fileName }) => resolveImport(file, fileName)).filter(Boolean));
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from `start` to `goal`, if there is one. */
function importChain(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

const direction = {
  create(context) {
    const layer = layerOf(context.filename);
    const allowed = layersBelow(layer);
    return onImport(context, (node, target) => {
      const imported = layerOf(target);
      if (imported === layer || allowed?.includes(imported)) return;
      const message = allowed
        ? `${layer} may not import ${imported}; below it are: ${allowed.join(', ') || 'none'}`
        : `${layer} has no place among the layers in scripts/lint/import-rules.js`;
      context.report({ node, message });
    });
  },
};

const noCircles = {
  create(context) {
    return onImport(context, (node, target) => {
      const names = importChain(target, context.filename)?.map((file) => path.relative(COMPILER, file));
      if (names) context.report({ node, message: `this import closes a circle: ${names.join(' → ')}` });
    });
  },
};

export default { rules: { direction, 'no-circles': noCircles } };
