// Nunjucks in place and in nested layouts, with paged groups, as @metalsmith/in-place and templates give.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: {
        extraContext: {
          title: 'Untitled',
          stock: [
            { name: 'Oak', kind: 'Hard' },
            { name: 'Pine', kind: 'Soft' },
            { name: 'Ash', kind: 'hard' },
          ],
        },
      },
      site: {
        src: 'wood.njk',
        dest: 'site',
        layout: 'inner',
        preprocessors: ['yafm', 'paginate'],
        formatters: { type: 'transform', engine: 'nunjucks', root: 'layouts' },
      },
    },
  });
};
