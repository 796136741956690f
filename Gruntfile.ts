/** Builds, previews and watches the starter in example/, with this repository's own tasks. */
import { resolve } from 'node:path';

const starter = require('./example/Gruntfile.js') as (grunt: IGrunt) => void;

export = (grunt: IGrunt): void => {
  grunt.loadTasks('tasks');
  grunt.loadNpmTasks('grunt-contrib-watch');
  grunt.file.setBase(resolve(__dirname, 'example'));
  // The starter asks for the installed package, for which tasks/ stands in here.
  starter(Object.assign({}, grunt, { loadNpmTasks: () => undefined }));
  grunt.config.set('watch', {
    // A spawned Grunt would start in example/, and load the starter's Gruntfile instead of this one.
    options: { spawn: false },
    site: { files: '{content,data,theme}/**', tasks: 'jstatic' },
  });
};
