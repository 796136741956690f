/** Builds, previews and watches the site in example/, with this repository's own tasks. */
import { resolve } from 'node:path';
import type { Config } from './lib';

const jstatic: Config = {
  options: { swig: { root: 'theme', layout: 'base' } },
  site: { cwd: 'content', src: '**/*.md', dest: 'site', formatters: ['markdown', 'swig'] },
};

export = (grunt: IGrunt): void => {
  grunt.loadTasks('tasks');
  grunt.loadNpmTasks('grunt-contrib-watch');
  grunt.file.setBase(resolve(__dirname, 'example'));
  grunt.initConfig({ jstatic });
};
