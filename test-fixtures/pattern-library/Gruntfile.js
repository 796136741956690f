// Patterns that are listed but not written, with data and hashed assets, as Gastropod and Butter give.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { dataFiles: 'data/*.yml' },
      site: {
        files: [
          {
            name: 'patterns',
            src: 'patterns/*.hbs',
            preprocessors: ['yafm', 'filename'],
            formatters: { type: 'transform', engine: 'handlebars', partials: 'patterns/*.hbs' },
          },
          { src: 'library.html', dest: 'site' },
          { src: 'kit.css', dest: 'site', copy: true, preprocessors: 'fingerprint' },
        ],
      },
    },
  });
};
