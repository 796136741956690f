/** The same blog for each generator: a layout that extends a base, a box of five posts, an index. */
const fs = require('node:fs');
const path = require('node:path');
const full = require('./full-blog');
const markup = require('./markup');
const { post } = require('./posts');
const writing = require('./writing');

const ROOT = path.resolve(__dirname, '..');
const GRUNT = [process.execPath, require.resolve('grunt/bin/grunt')];

const page = (title, main, box) => `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><title>${title}</title></head>
<body>
<main>${main}</main>
<aside><ul>${box}</ul></aside>
</body>
</html>
`;
const links = (list, link, title) =>
  `{% for post in ${list} %}<li><a href="{{ post.${link} }}">{{ post.${title} }}</a></li>{% endfor %}`;
const hugoLinks = (list) =>
  `{{ range ${list} }}<li><a href="{{ .RelPermalink }}">{{ .Title }}</a></li>{{ end }}`;
const article = (date, body, more = '') =>
  `{% extends "base.html" %}{% block main %}<h1>{{ title }}</h1><time>${date}</time>${body}${more}{% endblock %}`;

const NEWEST = 'collections.posts|sortBy("date", true)';
const gruntfile = (options, files) => `module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({ jstatic: { options: ${JSON.stringify(options)}, site: { files: ${JSON.stringify(files)} } } });
};`;
const POSTS = {
  name: 'posts',
  src: 'posts/*.md',
  dest: 'out/posts',
  formatters: ['markdown', 'swig'],
  layout: 'post',
};

const jstatic = {
  command: [...GRUNT, 'jstatic'],
  posts: 'posts',
  files: {
    'Gruntfile.js': gruntfile({ swig: { root: 'theme' } }, [
      POSTS,
      { src: 'index.html', dest: 'out' },
    ]),
    'theme/base.html': page(
      '{{ title }}',
      '{% block main %}{% endblock %}',
      links(`${NEWEST}|head(5)`, 'link', 'title'),
    ),
    'theme/post.html': article('{{ date|date("Y-m-d") }}', '{{ body }}'),
    'index.html': `---\ntitle: All\n---\n{% extends "base.html" %}{% block main %}<ul>${links(NEWEST, 'link', 'title')}</ul>{% endblock %}`,
  },
};

/** The same posts with every site structure component on. */
const structured = {
  ...jstatic,
  files: {
    ...jstatic.files,
    'Gruntfile.js': gruntfile({ swig: { root: 'theme' }, dataFiles: 'data/*.yaml' }, [
      {
        ...POSTS,
        preprocessors: [
          ...['yafm', 'filename', 'defaults', 'data', 'languages', 'summary', 'permalink'],
          ...['redirects', { type: 'sequence', sortBy: 'date' }, 'related', 'nav'],
        ],
      },
      ...[{}, { groupBy: 'tags' }, { groupBy: 'date' }].map(({ groupBy }) => ({
        src: 'list.html',
        dest: `out/${groupBy ?? 'all'}`,
        preprocessors: ['yafm', { type: 'paginate', from: 'posts', sortBy: 'date', groupBy }],
      })),
    ]),
    'data/menu.yaml': 'home: Home',
    'posts/defaults.yaml': '"*.md": { author: Editors }',
    'theme/post.html': article(
      '{{ date|date("Y-m-d") }}',
      '{{ body }}',
      `{{ menu.home }} {{ author }} <a href="{{ prev.link }}">{{ prev.title }}</a> <a href="{{ "list.html"|link }}">All</a>` +
        links('nav.breadcrumbs', 'href', 'title') +
        links('related', 'link', 'title') +
        links('groupPages.tags', 'link', 'pagination.group'),
    ),
    'list.html': `{% extends "base.html" %}{% block main %}${links('pagination.items', 'link', 'summaryText')}{% endblock %}`,
  },
};

const HUGO = ['hugo', '--quiet', '--destination', 'out'];
const FULL = full.config('out');
const WRITING = writing.config('out');
const allOn = {
  ...jstatic,
  isFull: true,
  files: {
    ...writing.theme,
    'Gruntfile.js': gruntfile(WRITING.options, WRITING.files).replace('"SCHEMA"', writing.SCHEMA),
  },
};

const fullWith = (...more) => ({
  ...jstatic,
  isFull: true,
  base: 'theme/base.html',
  serve: (port) => [...GRUNT, 'jstatic-serve', `--port=${port}`],
  files: {
    ...full.jstatic,
    'Gruntfile.js': gruntfile(FULL.options, [...FULL.site.files, ...more]),
  },
});

const SITES = {
  full: fullWith(),
  search: fullWith({ dest: 'out/search', formatters: 'search' }),
  syntax: {
    ...allOn,
    files: { ...full.jstatic, 'Gruntfile.js': gruntfile(WRITING.options, FULL.site.files) },
  },
  unshown: { ...allOn, files: { ...allOn.files, ...full.jstatic }, steps: [writing.commitPosts] },
  writing: { ...allOn, steps: [writing.commitPosts] },
  links: { ...fullWith(), steps: [writing.linkPosts] },
  linked: { ...allOn, steps: [writing.linkPosts, writing.commitPosts] },
  'hugo-full': {
    command: HUGO,
    posts: 'content/posts',
    isFull: true,
    base: 'layouts/_default/baseof.html',
    serve: (port) => ['hugo', 'server', `--port=${port}`, '--bind=127.0.0.1', '--renderToMemory'],
    files: full.hugo,
  },
  markup: {
    ...jstatic,
    files: {
      'Gruntfile.js': gruntfile({ markdown: markup.markdown }, [{ ...POSTS, layout: undefined }]),
    },
  },
  jstatic,
  structured,

  hugo: {
    command: HUGO,
    posts: 'content/posts',
    files: {
      'config.toml': `baseURL = "/"
uglyURLs = true
disableKinds = ["taxonomy", "term", "RSS", "sitemap", "robotsTXT", "404", "section"]
disableHugoGeneratorInject = true
[markup.highlight]
codeFences = false
[markup.goldmark.parser]
autoHeadingID = false
[markup.goldmark.extensions]
typographer = false
`,
      'layouts/_default/baseof.html': page(
        '{{ .Title }}',
        '{{ block "main" . }}{{ end }}',
        hugoLinks('first 5 site.RegularPages'),
      ),
      'layouts/_default/single.html':
        '{{ define "main" }}<h1>{{ .Title }}</h1><time>{{ .Date.Format "2006-01-02" }}</time>{{ .Content }}{{ end }}',
      'layouts/index.html': `{{ define "main" }}<ul>${hugoLinks('site.RegularPages')}</ul>{{ end }}`,
    },
  },

  eleventy: {
    command: [
      process.execPath,
      `${__dirname}/node_modules/@11ty/eleventy/cmd.cjs`,
      '--quiet',
      '--output=out',
    ],
    posts: 'posts',
    files: {
      'eleventy.config.js': `module.exports = (config) => {
  const newest = (api) => api.getFilteredByGlob('posts/*.md').reverse();
  config.addCollection('newest', newest);
  config.addCollection('five', (api) => newest(api).slice(0, 5));
  config.addFilter('day', (date) => date.toISOString().slice(0, 10));
  return { markdownTemplateEngine: false, htmlTemplateEngine: 'njk' };
};`,
      'posts/posts.11tydata.js':
        'module.exports = { layout: "post.njk", permalink: (data) => `${data.page.filePathStem}.html` };',
      '_includes/base.html': page(
        '{{ title }}',
        '{% block main %}{% endblock %}',
        links('collections.five', 'url', 'data.title'),
      ),
      '_includes/post.njk': article('{{ date|day }}', '{{ content|safe }}'),
      'index.njk': `---\ntitle: All\n---\n{% extends "base.html" %}{% block main %}<ul>${links('collections.newest', 'url', 'data.title')}</ul>{% endblock %}`,
    },
  },

  /** What Grunt costs by itself. */
  grunt: {
    command: [...GRUNT, 'empty'],
    files: { 'Gruntfile.js': `module.exports = (grunt) => grunt.registerTask('empty', () => {});` },
  },
};

/** Writes files into a new project, which can load jstatic and Grunt. */
function writeProject(dir, files) {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    fs.writeFileSync(path.join(dir, file), text);
  }
  fs.mkdirSync(`${dir}/node_modules`);
  fs.symlinkSync(ROOT, `${dir}/node_modules/jstatic`);
  fs.symlinkSync(`${ROOT}/node_modules/grunt`, `${dir}/node_modules/grunt`);
}

/** Writes a site with `size` posts into a new folder below `parent`. */
function makeSite(name, size, parent) {
  const { files, posts, isFull, steps = [] } = SITES[name];
  const dir = path.join(parent, `${name}-${size}`);
  const all = { ...files };
  for (let number = 0; posts && number < size; number++)
    all[`${posts}/post-${number}.md`] = post(number, isFull);
  writeProject(dir, all);
  for (const step of steps) step({ dir, size });
  return { ...SITES[name], name, dir, size };
}

module.exports = { makeSite, writeProject };
