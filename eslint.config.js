const js = require('@eslint/js');
const globals = require('globals');
const tseslint = require('typescript-eslint');
const noImportCycles = require('./scripts/no-import-cycles');

/** Imports point one way: each part of lib/ may import only the parts before it. */
const PARTS = [
  'util',
  'formats',
  'kit',
  'components',
  'report',
  'plan',
  'store',
  'pages',
  'incremental',
  'site',
  'output',
  'audits',
  'pass-one',
  'pass-two',
  'glimpse',
  'build',
  'builder',
  'check',
  'serve',
  'init',
  'generators',
  'tasks',
];

function restrict(files, ...forbidden) {
  const message = 'Imports point one way: see docs/architecture.md.';
  const patterns = forbidden.map((regex) => ({ regex, message }));
  return { files, rules: { 'no-restricted-imports': ['error', { paths: ['grunt'], patterns }] } };
}

const directions = PARTS.slice(0, -1).map((part, index) => {
  const up = /^build/.test(part) ? '^\\.\\.?/' : '^(\\.\\./)+';
  return restrict(
    [`lib/${part}/**/*.ts`, `lib/${part}.ts`],
    `${up}(${PARTS.slice(index + 1).join('|')})(/|$)`,
    // The core knows the components only through the registry.
    `${up}components/(?!registry$)`,
  );
});
/** What a component may import besides its own folder. */
const FOR_COMPONENTS = '(\\.\\./)+(util/|formats/|kit/|component$)';

module.exports = tseslint.config(
  { ignores: ['dist/', '**/.grunt/', 'example/site/', 'test-fixtures/*/expected/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['assets/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['lib/**/*.ts', 'tasks/**/*.ts', 'Gruntfile.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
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
  {
    files: ['lib/util/outside-code.ts'],
    rules: { '@typescript-eslint/no-implied-eval': 'off' },
  },
  ...directions,
  // A component imports no other component.
  restrict(['lib/components/{preprocessors,formatters}/*.ts'], `^(?!${FOR_COMPONENTS})\\.`),
  restrict(['lib/components/{preprocessors,formatters}/*/*.ts'], `^(?!${FOR_COMPONENTS})\\.\\.`),
  restrict(['lib/generators/*.ts'], '^\\.\\./(?!util/|formats/|component$)'),
);
