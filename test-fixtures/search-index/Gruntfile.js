// A search index in JSON.
const searchIndex = (content, { collections }) =>
  JSON.stringify(
    collections.notes.map(({ title, link, summaryText }) => ({ title, link, text: summaryText })),
  );
searchIndex.cacheKey = '1';

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: {
        files: [
          {
            name: 'notes',
            src: 'notes/*.md',
            dest: 'site',
            preprocessors: ['yafm', 'summary'],
            formatters: ['markdown', 'swig'],
          },
          { dest: 'site/search.json', formatters: searchIndex },
        ],
      },
    },
  });
};
