// Two components that need nothing but jstatic/kit: one rewrites links, and one adds a canonical link.
const { canonical, ownLinks } = require('./components');

module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { siteUrl: 'https://example.org/garden/', components: { canonical, ownLinks } },
      site: {
        cwd: 'src',
        dest: 'site',
        files: [
          {
            src: '**/*.md',
            layout: 'page',
            preprocessors: ['yafm', 'permalink'],
            formatters: ['markdown', 'swig', 'ownLinks', 'canonical'],
          },
          { src: '**/*.svg', copy: true },
        ],
      },
    },
  });
};
