// A folder named after each source, with one fixed file name in it, as with gulp-rename.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'mails',
        src: '**/*.html',
        dest: 'site',
        outExt: '.ejs',
        formatters: [],
        preprocessors: { type: 'permalink', pattern: ':dirname/:basename/html.ejs' },
      },
    },
  });
};
