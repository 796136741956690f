// A page from each folder of parts, with ordered children and links by id, as Crust makes.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        cwd: 'source',
        src: '**/index.html',
        dest: 'site',
        layout: 'page',
        preprocessors: ['yafm', 'data', { type: 'sections', files: true }, 'nav'],
        formatters: [{ type: 'markdown', keys: 'sections.left' }, 'swig'],
      },
    },
  });
};
