// The configuration that the 2013 package documents as its full example, with another linkPrefix.
module.exports = function (grunt) {
  grunt.initConfig({
    jstatic: {
      options: {
        linkPrefix: 'http://example.org/',
        extraContext: ['src/context/meta.json'],
        swig: { root: ['./', 'src/templates'], layout: 'default.html' },
      },
      site: {
        files: [
          {
            src: ['src/content/index.html'],
            dest: 'site',
            formatters: { type: 'swig', layout: 'simple.html' },
          },
          { src: ['src/content/*.html', '!src/content/index.html'], dest: 'site' },
          { src: ['src/content/*.md'], dest: 'site', formatters: ['markdown', 'swig'] },
          { src: ['src/content/posts/*.html'], dest: 'site/posts' },
          {
            src: ['src/content/posts/*.md'],
            dest: 'site/posts',
            formatters: ['markdown', { type: 'swig', layout: 'posts.html' }],
          },
        ],
      },
    },
    clean: { site: ['site/*'] },
    copy: {
      site: {
        files: [{ expand: true, cwd: 'src/', src: ['assets/**/*', 'images/**/*'], dest: 'site' }],
      },
    },
    watch: { site: { files: 'src/**/*', tasks: ['default'] } },
  });

  if (grunt.option('same-process')) grunt.config.set('watch.options.spawn', false);
  grunt.loadNpmTasks('jstatic');
  grunt.loadNpmTasks('grunt-contrib-clean');
  grunt.loadNpmTasks('grunt-contrib-copy');
  grunt.loadNpmTasks('grunt-contrib-watch');
  grunt.registerTask('default', ['clean', 'jstatic', 'copy']);
};
