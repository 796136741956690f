// Pug pages and layouts chosen by a function, as gulp-static-site-generator and layout1 give.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { transform: { engine: 'pug', root: 'layouts' } },
      site: {
        files: [
          {
            src: 'src/*.pug',
            dest: 'site',
            preprocessors: ['yafm', 'permalink'],
            formatters: 'transform',
          },
          {
            src: 'src/*.md',
            dest: 'site',
            preprocessors: ['yafm', { type: 'permalink', pattern: ':basename' }],
            layout: (context) => (context.wide ? 'wide' : 'narrow'),
            formatters: [
              { type: 'markdown', highlight: true },
              { type: 'transform', layoutOnly: true },
            ],
          },
          { src: 'src/*.txt', dest: 'site', copy: true },
        ],
      },
    },
  });
};
