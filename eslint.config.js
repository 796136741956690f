const js = require('@eslint/js');
const globals = require('globals');
const tseslint = require('typescript-eslint');

/**
 * Imports point one way. For each part of lib/, the parts that it may import; every part may also
 * import the leaf helpers in text/ and the component interface.
 */
const MAY_IMPORT = {
  text: [],
  preprocessors: [],
  formatters: [],
  report: [],
  config: ['report', 'registry'],
  site: ['report', 'config'],
  cache: ['report', 'site'],
  output: ['report', 'config', 'site', 'cache'],
  passes: ['report', 'config', 'site', 'cache', 'output'],
  check: ['report', 'config', 'site', 'output'],
  serve: ['report', 'config', 'site', 'cache', 'output', 'build'],
};
const PARTS = [...Object.keys(MAY_IMPORT), 'build', 'registry', 'tasks'];

function restrict(files, forbidden) {
  const patterns = [
    { regex: forbidden, message: 'Imports point one way: see docs/architecture.md.' },
  ];
  return { files, rules: { 'no-restricted-imports': ['error', { paths: ['grunt'], patterns }] } };
}

const directions = Object.entries(MAY_IMPORT).map(([part, allowed]) => {
  const others = PARTS.filter(
    (other) => other !== part && other !== 'text' && !allowed.includes(other),
  );
  return restrict([`lib/${part}/**/*.ts`], `^(\\.\\./)+(${others.join('|')})(/|$)`);
});

module.exports = tseslint.config(
  { ignores: ['dist/', '**/.grunt/', 'example/site/', 'test-fixtures/*/expected/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['lib/**/*.ts', 'tasks/**/*.ts', 'Gruntfile.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // A library is loaded only when a build uses it, which takes a require().
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/restrict-template-expressions': [
        'error',
        { allowNumber: true, allowBoolean: true, allowNullish: true },
      ],
      // Its cure is a non-null assertion, which the strict set forbids.
      '@typescript-eslint/non-nullable-type-assertion-style': 'off',
    },
  },
  // Templates are compiled to JavaScript.
  { files: ['lib/formatters/swig/*.ts'], rules: { '@typescript-eslint/no-implied-eval': 'off' } },
  ...directions,
  // A component imports no other component.
  restrict(['lib/{preprocessors,formatters}/*.ts'], '^(?!node:|\\.\\./(text/|component$))\\.'),
  restrict(['lib/{preprocessors,formatters}/*/*.ts'], '^\\.\\./(?!\\.\\./(text/|component$))'),
);
