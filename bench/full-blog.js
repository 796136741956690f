/**
 * A blog with what real blogs have, for jstatic and for Hugo: summaries, highlighted code, contents,
 * tags, neighbours, links by name, paged lists, a feed and a sitemap.
 */
const { post } = require('./posts');

const STYLE = 'body { margin: 0 auto; max-width: 40rem }\n';
const ABOUT = '---\ntitle: About\n---\nA blog about nothing much.\n';

const frame = ({ title, style, home, about, feed, main, newest }) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>${title}</title>
<link rel="stylesheet" href="${style}">
<link rel="alternate" type="application/rss+xml" href="${feed}">
</head>
<body>
<nav><a href="${home}">Home</a> <a href="${about}">About</a></nav>
<main>${main}</main>
<aside><ul>${newest}</ul></aside>
</body>
</html>
`;

const list = (more) => [
  'yafm',
  { type: 'paginate', from: 'posts', sortBy: 'date', reverse: true, ...more },
];

/** The `jstatic` section of the Gruntfile. */
const config = (out) => ({
  options: {
    siteUrl: 'https://example.org',
    dataFiles: 'data/*.yaml',
    markdown: { highlight: true },
    swig: { root: 'theme' },
  },
  site: {
    files: [
      {
        name: 'posts',
        src: 'posts/*.md',
        dest: `${out}/posts`,
        preprocessors: ['yafm', 'summary', 'permalink', { type: 'sequence', sortBy: 'date' }],
        formatters: ['markdown', 'toc', 'swig', 'links'],
        layout: 'post',
      },
      {
        src: 'about.md',
        dest: out,
        preprocessors: ['yafm', 'permalink'],
        formatters: ['markdown', 'swig'],
        layout: 'page',
      },
      { src: 'index.html', dest: out, preprocessors: list() },
      {
        name: 'tags',
        src: 'tag.html',
        dest: `${out}/tags`,
        preprocessors: list({ groupBy: 'tags' }),
      },
      {
        dest: `${out}/index.xml`,
        context: { id: 'feed' },
        formatters: { type: 'feed', format: 'rss', from: 'posts', title: 'Notes' },
      },
      { dest: `${out}/sitemap.xml`, formatters: 'sitemap' },
      { src: 'theme/style.css', dest: out, copy: true, preprocessors: 'fingerprint' },
      { cwd: 'static', src: '**', dest: out, copy: true },
    ],
  },
});

const extending = (main) => `{% extends "base.html" %}{% block main %}${main}{% endblock %}`;
const LIST = extending(`{% for post in pagination.items %}
<article><h2><a href="{{ post.link }}">{{ post.title }}</a></h2>{{ post.summary|raw }}</article>
{% endfor %}
{% if pagination.prev %}<a href="{{ pagination.prev.link }}">Newer</a>{% endif %}
{% if pagination.next %}<a href="{{ pagination.next.link }}">Older</a>{% endif %}`);

const jstatic = {
  'data/site.yaml': 'name: Notes\n',
  'about.md': ABOUT,
  'index.html': `---\ntitle: Home\n---\n${LIST}`,
  'tag.html': LIST,
  'static/robots.txt': 'User-agent: *\n',
  'theme/style.css': STYLE,
  'theme/base.html': frame({
    title: '{{ title }} · {{ site.name }}',
    style: '{{ "style.css"|link }}',
    home: '{{ "index.html"|link }}',
    about: '{{ "about.md"|link }}',
    feed: '{{ "feed"|link }}',
    main: '{% block main %}{% endblock %}',
    newest: `{% for post in collections.posts|sortBy("date", true)|head(5) %}<li><a href="{{ post.link }}">{{ post.title }}</a></li>{% endfor %}`,
  }),
  'theme/page.html': extending('<h1>{{ title }}</h1>{{ body }}'),
  'theme/post.html': extending(`<h1>{{ title }}</h1><time>{{ date|date("Y-m-d") }}</time>
{% for tag in groupPages.tags %}<a href="{{ tag.link }}">{{ tag.title }}</a>{% endfor %}
<nav>{{ toc|raw }}</nav>
{{ body }}
{% if prev %}<a href="{{ prev.link }}">{{ prev.title }}</a>{% endif %}
{% if next %}<a href="{{ next.link }}">{{ next.title }}</a>{% endif %}`),
};

const defining = (main) => `{{ define "main" }}${main}{{ end }}`;
const hugoList = (pages) =>
  defining(`{{ $pager := .Paginate ${pages} }}{{ range $pager.Pages }}
<article><h2><a href="{{ .RelPermalink }}">{{ .Title }}</a></h2>{{ .Summary }}</article>
{{ end }}
{{ with $pager.Prev }}<a href="{{ .URL }}">Newer</a>{{ end }}
{{ with $pager.Next }}<a href="{{ .URL }}">Older</a>{{ end }}`);

// Written for speed: `.GetTerms`, and a `where` for each page of the list, would double Hugo's time.
const hugo = {
  'config.toml': `baseURL = "https://example.org/"
title = "Notes"
disableKinds = ["taxonomy", "section", "robotsTXT", "404"]
disableHugoGeneratorInject = true
[pagination]
pagerSize = 10
[services.rss]
limit = 20
[taxonomies]
tag = "tags"
[outputs]
home = ["HTML", "RSS"]
term = ["HTML"]
[markup.highlight]
noClasses = false
[markup.goldmark.extensions]
typographer = false
`,
  'data/site.yaml': jstatic['data/site.yaml'],
  'content/about.md': ABOUT,
  'static/robots.txt': jstatic['static/robots.txt'],
  'assets/style.css': STYLE,
  'layouts/_default/baseof.html': frame({
    title: '{{ .Title }} · {{ hugo.Data.site.name }}',
    style: '{{ (resources.Get "style.css" | fingerprint).RelPermalink }}',
    home: '{{ site.Home.RelPermalink }}',
    about: '{{ relref . "/about.md" }}',
    feed: '{{ (site.Home.OutputFormats.Get "RSS").RelPermalink }}',
    main: '{{ block "main" . }}{{ end }}',
    // The about page has no date, and so comes last.
    newest: `{{ range first 5 site.RegularPages }}<li><a href="{{ .RelPermalink }}">{{ .Title }}</a></li>{{ end }}`,
  }),
  'layouts/_default/single.html': defining('<h1>{{ .Title }}</h1>{{ .Content }}'),
  'layouts/posts/single.html':
    defining(`<h1>{{ .Title }}</h1><time>{{ .Date.Format "2006-01-02" }}</time>
{{ range .Params.tags }}{{ with (index site.Taxonomies.tags .).Page }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}{{ end }}
<nav>{{ .TableOfContents }}</nav>
{{ .Content }}
{{ with .Prev }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}
{{ with .Next }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}`),
  'layouts/index.html': hugoList('(partialCached "posts" .)'),
  'layouts/partials/posts.html': '{{ return where site.RegularPages "Section" "posts" }}',
  'layouts/_default/term.html': hugoList('.Pages'),
};

/** The sources of `size` posts, in `folder`. */
function postsIn(folder, size) {
  const numbers = Array.from({ length: size }, (_, number) => number);
  return Object.fromEntries(
    numbers.map((number) => [`${folder}/post-${number}.md`, post(number, true)]),
  );
}

module.exports = { config, hugo, jstatic, postsIn };
