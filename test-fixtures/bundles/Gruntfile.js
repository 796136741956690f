// Folders joined into files, as gulp-concat-flatten does.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'scripts',
        src: '**/*.js',
        dest: 'site',
        copy: true,
        preprocessors: { type: 'concat', newLine: '//\n' },
      },
    },
  });
};
