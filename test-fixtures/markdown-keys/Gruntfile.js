// Markdown in front matter, with shared link references, as @metalsmith/markdown gives.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: {
        extraContext: { refs: { Map: 'https://example.org/map' } },
        markdown: { keys: ['lead', 'faq.*.*'], globalRefs: 'refs' },
      },
      site: { src: 'faq.md', dest: 'site', layout: 'page', formatters: ['markdown', 'swig'] },
    },
  });
};
