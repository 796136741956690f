// Citations from BibTeX in a style of your own, as gcmsgen gives.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        src: 'paper.html',
        dest: 'site',
        preprocessors: { type: 'bibliography', files: '*.bib', style: 'plain.csl' },
      },
    },
  });
};
