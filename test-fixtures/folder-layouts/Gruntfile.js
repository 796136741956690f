// The nearest folder gives the layout, as in Yass-Gen.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'data',
        src: '**/*.md',
        dest: 'site',
        preprocessors: ['yafm', 'defaults', { type: 'filename', modified: true }, 'nav'],
        formatters: [
          'markdown',
          {
            type: 'transform',
            engine: 'handlebars',
            root: 'template',
            layoutOnly: true,
            engineOptions: { helpers: { shout: (text) => text.toUpperCase() } },
          },
        ],
      },
    },
  });
};
