// An ESLint rule: no file may import itself by way of others. Unlike most such rules, it counts imports of types.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const known = new Map();

/** The files of ours that a text imports or requires, each with the offset of its name. */
function importsIn(text, file) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const base = path.resolve(file, '..', fileName);
    const target = [`${base}.ts`, path.join(base, 'index.ts')].find((one) => fs.existsSync(one));
    return fileName.startsWith('.') && target ? { target, pos } : [];
  });
}

function importsOf(file) {
  const { mtimeMs } = fs.statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs)
    known.set(file, { mtimeMs, imports: importsIn(fs.readFileSync(file, 'utf8'), file) });
  return known.get(file).imports;
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const { target } of importsOf(file))
      if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  return undefined;
}

module.exports = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { target, pos } of importsIn(sourceCode.text, filename)) {
        const names = chainBetween(target, filename)?.map((file) => path.relative(cwd, file));
        if (!names) continue;
        const message = `These import each other: ${[names.at(-1), ...names].join(' → ')}.`;
        context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
