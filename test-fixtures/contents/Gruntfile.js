// A table of contents, as @metalsmith/table-of-contents gives.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        src: 'guide.md',
        dest: 'site',
        layout: 'page',
        formatters: ['markdown', 'toc', 'swig'],
      },
    },
  });
};
