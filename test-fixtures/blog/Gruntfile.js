// Dated posts with summaries, neighbours, archives and a feed, as gulp-mvb, Jekyll and Metalsmith give.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { siteUrl: 'https://example.org' },
      site: {
        files: [
          {
            name: 'posts',
            src: 'posts/*.md',
            dest: 'site',
            layout: 'post',
            formatters: ['markdown', 'swig'],
            preprocessors: [
              'yafm',
              'filename',
              'summary',
              { type: 'permalink', pattern: ':date/:slug.html' },
              { type: 'sequence', sortBy: 'date' },
              'related',
            ],
          },
          {
            src: 'year.html',
            dest: 'site/archive',
            preprocessors: { type: 'paginate', from: 'posts', groupBy: 'date' },
          },
          {
            dest: 'site/atom.xml',
            formatters: { type: 'feed', from: 'posts', title: 'Jam', limit: 1, summaries: true },
          },
        ],
      },
    },
  });
};
