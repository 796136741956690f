// Patterns, linksets and overrides, with references that survive, as @metalsmith/permalinks gives.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        files: [
          {
            src: 'pages/*.html',
            dest: 'site',
            formatters: ['swig', 'links'],
            preprocessors: [
              'yafm',
              {
                type: 'permalink',
                pattern: ':title',
                unique: true,
                slug: { replacement: '_' },
                linksets: [{ match: { kind: 'news' }, pattern: 'news/:date/:title', date: 'YYYY' }],
              },
            ],
          },
          { src: 'pages/*.svg', dest: 'site/img', copy: true },
        ],
      },
    },
  });
};
