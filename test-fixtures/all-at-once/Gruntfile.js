// A step over all files at once, as with gulp-collect or a Metalsmith plugin.
const byLength = {
  collect(pages) {
    const sorted = pages.toSorted((a, b) => a.content.length - b.content.length);
    sorted.forEach((page, index) => {
      page.context.rank = index + 1;
    });
    return sorted;
  },
};

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      site: { src: 'pages/*.html', dest: 'site', preprocessors: ['yafm', byLength, 'sequence'] },
    },
  });
};
