// Joins the compiled modules into dist/bundle.js, which tasks/load.ts runs.
const { createHash } = require('node:crypto');
const fs = require('node:fs');

// The first has an import(), a Gruntfile shares the second, and the others load the bundle.
const APART =
  /(?:util\/outside-code|generators\/registered|tasks\/(?:register|load|code-cache))\.js$/;

module.exports = function bundle() {
  const modules = ['lib', 'tasks']
    .flatMap((folder) =>
      fs.readdirSync(`dist/${folder}`, { recursive: true }).map((name) => `${folder}/${name}`),
    )
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.js') && !APART.test(path))
    .sort()
    .map((path) => {
      const code = fs.readFileSync(`dist/${path}`, 'utf8');
      return `"${path}": function (exports, require, module, __dirname) {\n${code}\n},\n`;
    });
  // In ASCII, which is read in half the time.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = `({\n${modules.join('')}})\n`.replace(/[\u0080-\uffff]/g, escaped);
  fs.writeFileSync(
    'dist/bundle.js',
    `// ${createHash('sha1').update(text).digest('hex')}\n${text}`,
  );
};
