const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile } = require('../helpers/site');

test('after "clean", a failed build says what the site lacks, and the advice is given once', async () => {
  const config = { site: { src: '*.html', dest: 'site' } };
  const more = `grunt.config('clean', { site: ['site/*'] }); grunt.loadNpmTasks('grunt-contrib-clean');`;
  const files = {
    'a.html': 'a',
    'b.html': 'b',
    'Gruntfile.js': gruntfile(JSON.stringify(config), more),
  };
  const site = new Site(files, config);
  await site.build();

  const { output } = site.write({ 'b.html': '{% if %}' }).grunt(['clean:site', 'jstatic']);
  assert.match(
    output,
    /Nothing was written, and the site lacks 2 files of the last build\. The task "clean" ran/,
  );
  assert.doesNotMatch(output, /was not changed/);
  assert.equal(output.match(/"clean" is not needed/g).length, 1);

  const forced = site.grunt(['clean', 'jstatic', '--force']).output;
  assert.match(forced, /The pages that failed were not written, and the site lacks 1 file /);
  assert.doesNotMatch(forced, /not needed/);
});
