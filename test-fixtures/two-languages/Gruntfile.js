// A site in two languages that opens from disk, as gcmsgen makes.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'src',
        src: '**/*.md',
        dest: 'site',
        preprocessors: [
          'yafm',
          'defaults',
          'data',
          {
            type: 'languages',
            langs: { de: { name: 'Deutsch' }, en: { name: 'English' } },
            indexlang: 'de',
          },
          'nav',
        ],
        formatters: [
          { type: 'transform', engine: 'handlebars', partials: 'parts/*.hbs' },
          { type: 'links', relative: true },
        ],
      },
    },
  });
};
