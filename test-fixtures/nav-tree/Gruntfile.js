// Pretty URLs, menus and breadcrumbs from the folders, as gulp-nav and gulp-ssg give.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'pages',
        src: '**/*.md',
        dest: 'site',
        layout: 'menu',
        preprocessors: ['yafm', 'filename', 'permalink', 'nav'],
      },
    },
  });
};
