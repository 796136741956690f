/** The ways into dist/bundle.js. Each module runs only when it is first asked for. */

export const tasks = {
  build: () => require('./build') as typeof import('./build'),
  check: () => require('./check') as typeof import('./check'),
  serve: () => require('./serve') as typeof import('./serve'),
};

export const libraries = {
  api: () => require('./api') as typeof import('./api'),
  kit: () => require('../lib/kit') as typeof import('../lib/kit'),
  generators: () => require('../lib/generators/api') as typeof import('../lib/generators/api'),
};
