// The Gruntfile of the first starter. Sites that were made from it still have it, so it must not change.
const siteTitle = 'Plot Nine';
// Where the site will be published, with its folder if it has one.
const siteUrl = 'https://example.org';

/** @type {import('jstatic').Entry} The steps that every Markdown file goes through. */
const markdown = {
  preprocessors: [
    'yafm',
    'title',
    'filename',
    'schedule',
    'summary',
    'permalink',
    'redirects',
    'sequence',
    'nav',
  ],
  formatters: ['markdown', 'toc', 'swig', 'images', 'links', 'meta'],
};

/** @type {import('jstatic').Config} */
const jstatic = {
  options: {
    siteUrl,
    // Every template can read these values, and those of the files in data/.
    extraContext: { siteTitle, lang: 'en' },
    dataFiles: 'data/*',
    indexNames: ['index', '_index', 'README'],

    // The settings of single steps.
    markdown: {
      highlight: true,
      codeTitles: true,
      alerts: true,
      footnotes: true,
      attributes: true,
    },
    toc: { ids: 'github', selfLinks: true },
    swig: { root: 'theme', strict: true }, // Warns when a page prints a name that has no value.
    images: { sizes: '(min-width: 48rem) 46rem, 100vw' },
    permalink: { slug: { lower: true }, bundles: true }, // A post may be a folder, with index.md and its images.
    sequence: { sortBy: 'date' },
    paginate: { sortBy: 'date', reverse: true },
    feed: { from: 'posts', author: siteTitle },
  },

  site: {
    // These keys serve every entry in "files" that does not have its own.
    cwd: 'content',
    dest: 'site',
    ignore: '**/_drafts/**',
    nocase: true, // So that a.MD is Markdown too.

    files: [
      { ...markdown, src: 'posts/**/*.{md,markdown}', layout: 'post', name: 'posts' },
      { ...markdown, src: 'guide/**/*.{md,markdown}', layout: 'guide' },
      { ...markdown, src: ['**/*.{md,markdown}', '!{posts,guide}/**'], layout: 'page' },

      // HTML files keep their names. One with "paginate" in its front matter is a list of posts.
      {
        src: '{,.well-known/}**/*.html',
        context: { paginate: false },
        preprocessors: ['yafm', 'schedule', 'paginate', 'redirects'],
        formatters: ['swig', 'images', 'links', 'meta'],
      },

      // Other files are copied. Not the images of posts: the step "images" publishes those that
      // a page shows or links to, without their GPS positions.
      {
        src: [
          '{,.well-known/}**',
          '**/.{htaccess,nojekyll}',
          '!**/*.{md,markdown,html}',
          '!posts/**/*.{jpg,jpeg,png,gif,webp,avif,heic}',
        ],
        copy: true,
        preprocessors: 'permalink',
      },

      // The theme's Sass and scripts are compiled, and each file gets a hash in its name.
      {
        cwd: 'theme',
        src: ['**', '!**/*.html'],
        dest: 'site/assets',
        copy: true,
        preprocessors: ['bundle', 'fingerprint'],
      },

      // These have no source: a feed, a feed for each tag, the sitemap and the search index.
      { dest: 'site/feed.xml', context: { id: 'feed', title: siteTitle }, formatters: 'feed' },
      {
        name: 'tagFeeds',
        dest: 'site/tags/feed.xml',
        outExt: '.xml',
        preprocessors: { type: 'paginate', from: 'posts', groupBy: 'tags', size: 0 },
        formatters: 'feed',
      },
      { dest: 'site/sitemap.xml', formatters: 'sitemap' },
      { dest: 'site/search', formatters: 'search' },
    ],
  },
};

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({ jstatic });
  grunt.registerTask('default', ['jstatic', 'jstatic-check']);
};
