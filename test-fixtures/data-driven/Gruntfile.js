// Mustache pages fed by JSON and Markdown, with Less, as plain-static makes.
module.exports = (grunt) => {
  grunt.loadNpmTasks('jstatic');
  grunt.initConfig({
    jstatic: {
      options: { dataFiles: 'src/global.json' },
      site: {
        files: [
          {
            src: 'src/*.mustache',
            dest: 'site',
            preprocessors: 'data',
            formatters: [
              {
                type: 'markdown',
                keys: 'data.*',
                render: (text) => text.replace(/^# (.*)/, '<h1>$1</h1>'),
              },
              { type: 'transform', engine: 'mustache' },
            ],
          },
          {
            src: 'src/main.less',
            dest: 'site',
            outExt: '.css',
            formatters: { type: 'transform', engine: 'less' },
          },
        ],
      },
    },
  });
};
