const newestPosts = { type: 'paginate', from: 'posts', sortBy: 'date', reverse: true };

/** @type {import('jstatic').Config} */
const jstatic = {
  options: {
    // Where the site will be published. If that is below a folder, give it here: '/folder/'.
    siteUrl: 'https://example.org',
    linkPrefix: '/',
    dataFiles: 'data/*.yaml',
    markdown: { highlight: true, footnotes: true },
    swig: { root: 'theme' },
  },
  site: {
    files: [
      {
        name: 'posts',
        src: 'content/posts/*.md',
        dest: 'site/posts',
        preprocessors: [
          'yafm',
          'filename',
          'summary',
          'permalink',
          'redirects',
          { type: 'sequence', sortBy: 'date' },
        ],
        // The first "links" mends the summaries too, which end before the layout.
        formatters: ['markdown', 'links', 'swig', 'links'],
        layout: 'post',
      },
      {
        cwd: 'content/guide',
        src: '**/*.md',
        dest: 'site/guide',
        preprocessors: ['yafm', 'filename', 'permalink', 'nav'],
        formatters: ['markdown', 'toc', 'swig', 'links'],
        layout: 'guide',
      },
      {
        src: 'content/*.md',
        dest: 'site',
        preprocessors: ['yafm', 'permalink'],
        formatters: ['markdown', 'swig', 'links'],
        layout: 'page',
      },

      // Lists of posts: all of them, those of each tag, and those of each year.
      {
        src: 'content/index.html',
        dest: 'site',
        preprocessors: ['yafm', { ...newestPosts, size: 4 }],
      },
      {
        name: 'tags',
        src: 'content/tag.html',
        dest: 'site/tags',
        preprocessors: ['yafm', { ...newestPosts, groupBy: 'tags', size: 3 }],
      },
      {
        name: 'years',
        src: 'content/year.html',
        dest: 'site/archive',
        preprocessors: ['yafm', { ...newestPosts, groupBy: 'date', size: 0 }],
      },
      { src: 'content/archive.html', dest: 'site/archive/index.html' },

      { dest: 'site/feed.xml', context: { id: 'feed' }, formatters: { type: 'feed', from: 'posts', title: 'Plot Nine' } },
      { dest: 'site/sitemap.xml', formatters: 'sitemap' },

      { cwd: 'content', src: '**/*.{svg,png,jpg,jpeg,webp}', dest: 'site', copy: true },
      { src: 'theme/*.{css,svg}', dest: 'site', copy: true, preprocessors: 'fingerprint' },
    ],
  },
};

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({ jstatic });
  grunt.registerTask('default', ['jstatic', 'jstatic-check']);
};
