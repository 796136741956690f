// Named sections in one file and a list of a folder's pages, in Mustache, as statiq gives.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { extraContext: { owner: 'Allotment 9' } },
      site: {
        cwd: 'src',
        src: '**/*.md',
        dest: 'site',
        layout: 'two',
        preprocessors: ['yafm', 'sections', 'nav'],
        formatters: [
          { type: 'markdown', keys: 'sections.*' },
          { type: 'transform', engine: 'mustache', layoutOnly: true },
        ],
      },
    },
  });
};
