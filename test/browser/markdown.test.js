/* global document, getComputedStyle, getSelection */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { open } = require('../helpers/browser');
const { ROOT, Site, gruntfile } = require('../helpers/site');

const PAGE = `[Go](#größe)

::: tabs
::: tab npm
First npm.
:::
::: tab Yarn
## Größe {#größe}
:::
:::

::: code-group
\`\`\`sh [npm]
npm ci
\`\`\`
\`\`\`sh [Yarn] linenums="9"
yarn
yarn build
\`\`\`
:::

> [!NOTE]- Why
> Because.
`;

const siteOf = () =>
  new Site({
    'Gruntfile.js': gruntfile(`{
      options: { markdown: { tabs: true, folding: true, lineNumbers: true, attributes: true, diagrams: true } },
      site: { files: [
        { src: '*.md', dest: 'site', formatters: ['markdown', 'swig'], layout: 'page' },
        { cwd: ${JSON.stringify(`${ROOT}/assets`)}, src: '*', dest: 'site', copy: true },
        { src: 'mermaid.min.js', dest: 'site', copy: true },
      ] } }`),
    'page.html': `<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="/markdown.css">
      <script src="/markdown.js" defer></script>{{ body }}`,
    'index.md': PAGE,
    'diagram.md': '```mermaid\nA --> B\n```',
    'mermaid.min.js': `mermaid = { initialize() {}, run({ querySelector }) {
      for (const pre of document.querySelectorAll(querySelector)) pre.dataset.drawn = pre.textContent; } };`,
  });

const selected = (page) => page.locator('[aria-selected=true]').allTextContents();
const text = (page) => page.locator('body').innerText();

test('tabs switch together, by mouse, keys and links; line numbers are not copied', async (t) => {
  const { page, url } = await open(t, siteOf());
  assert.deepEqual(await selected(page), ['npm', 'npm']);
  assert.doesNotMatch(await text(page), /yarn build|Because/);

  await page.getByRole('tab', { name: 'Yarn' }).first().click();
  assert.deepEqual(await selected(page), ['Yarn', 'Yarn']);
  const [number, copied] = await page.locator('code:has(.line-number)').evaluate((code) => {
    getSelection().selectAllChildren(code);
    return [getComputedStyle(code.firstChild, '::before').content, getSelection().toString()];
  });
  assert.deepEqual([number, copied.trim()], ['"9"', 'yarn\nyarn build']);
  await page.getByRole('tab', { name: 'Yarn' }).first().press('ArrowRight');
  assert.deepEqual(await selected(page), ['npm', 'npm']);

  await page.getByRole('link', { name: 'Go' }).click();
  await page.getByRole('tab', { name: 'Yarn', selected: true }).waitFor();
  await page.goto('about:blank');
  await page.goto(`${url}#größe`);
  assert.deepEqual(await selected(page), ['Yarn', 'npm']);

  await page.getByText('Why').click();
  assert.match(await text(page), /Because/);
  assert.equal(await page.locator('script[src*=mermaid]').count(), 0);
  await page.goto(`${url}diagram.html`);
  await page.waitForFunction(() => document.querySelector('pre').dataset.drawn === 'A --> B\n');
});

test('without JavaScript, every panel can be read under its title', async (t) => {
  const { page } = await open(t, siteOf(), { javaScriptEnabled: false });
  assert.match(await text(page), /npm\s+First npm\.\s+Yarn\s+Größe\s+npm\s+npm ci\s+Yarn\s+yarn/);
});
