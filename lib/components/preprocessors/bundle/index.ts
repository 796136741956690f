import { posix } from 'node:path';
import type { Component, Context, Page, Site } from '../../../component';
import { fileOf, readText } from '../../../kit/content';
import { linkedSheets } from '../../../kit/hashed-names';
import { AT_STEP } from '../../../util/error';
import { groupBy } from '../../../util/lists';
import { withExt } from '../../../util/paths';
import { encodePath } from '../../../util/urls';
import { toList } from '../../../util/values';
import { compile } from './compile';
import { namesToAvoid, takeNames } from './css-modules';
import { Job, realPath, type BundleParams, type Compiled } from './job';
import { isNeverWritten, isScript, isStylesheet, isVideo } from './kinds';
import { checkLinks, Linker, type Expectation } from './linker';
import { findRoots } from './roots';
import { mapComment, publishedMap } from './source-maps';

export type { BundleParams };

/** Compiles Sass and TypeScript, and joins each stylesheet or script with what it imports. */
export const bundle: Component<BundleParams> = {
  params: {
    minify: 'boolean',
    sourcemap: 'boolean',
    target: ['string', 'list'],
    loadPaths: ['string', 'list'],
  },
  after: ['concat'],

  async collect(pages, params, site) {
    checkSetting(pages, params, site);
    const paths = new Map(pages.map((page) => [page, realPath(page.context.srcPath ?? '', site)]));
    const pathOf = (page: Page): string => paths.get(page) ?? '';
    const code = new Set(pages.filter(isCode));
    const edited = [...code].filter((page) => fileOf(page) === undefined);
    const job = new Job(
      params,
      site,
      new Map(edited.map((page) => [pathOf(page), readText(page, site)])),
    );

    const candidates = [...code].filter(({ context }) => !isNeverWritten(context.srcPath ?? ''));
    const { roots, imported } = await findRoots(candidates.map(pathOf), job);
    const bundles = new Set(candidates.filter((page) => roots.get(pathOf(page))?.files.length));
    for (const { context } of bundles)
      site.move(
        context,
        withExt(context.destPath ?? '', isScript(context.srcPath ?? '') ? '.js' : '.css'),
      );

    const linker = new Linker(pages, bundles, expectations(params, site), site);
    const made = new Map<Page, Page[]>();
    for (const page of candidates) {
      const first = roots.get(pathOf(page));
      if (!first) continue;
      try {
        for (const { text, ...where } of first.warnings) site.warn(text, where);
        const links = await linker.linksFor(first.references, page.context);
        const takenNames = namesToAvoid(first, site);
        const standsAlone = first.references.length + takenNames.length === 0;
        const result = standsAlone
          ? first
          : await compile(pathOf(page), job, { links, takenNames });
        if (result.error) throw site.error(result.error.text, result.error);
        takeNames(result, site);
        made.set(page, result.isFinal ? [page] : pagesFor(page, result, linker, site));
      } catch (error) {
        site.fail(page.context, error);
      }
    }

    const results = [...made.values()].flat();
    checkRivals(results, site);
    // A library may come with a map of its own, which a new one replaces.
    const maps = new Set(results.map(({ context }) => context.destPath).filter(isMap));
    const passes = (page: Page): boolean =>
      linker.needed.has(page) ||
      !(code.has(page) || imported.has(pathOf(page)) || maps.has(page.context.destPath));
    const added = [...linker.added.values()];
    for (const { context } of added) site.unlist(context);
    return [...pages.flatMap((page) => made.get(page) ?? (passes(page) ? page : [])), ...added];
  },

  finish: (_, params, site) => checkLinks(expectations(params, site), site),
};

function expectations(params: BundleParams, site: Site): Expectation[] {
  return site.once(params, 'links', () => []);
}

function checkSetting(pages: Page[], params: BundleParams, site: Site): void {
  if (!site.entry.copy)
    throw site.error('"bundle" works only in an entry with copy: true.', AT_STEP);
  if (pages.some(({ context }) => context.unhashedPath !== undefined))
    throw site.error('"bundle" must come before "fingerprint" in preprocessors.', AT_STEP);
  const { dest = '' } = site.entry;
  if (pages.length === 1 && /\.(?:css|js)$/.test(dest)) {
    site.warn(`"${dest}" is taken for a folder, since a result has the name of its source.`, {
      ...AT_STEP,
      remedy: 'Give "dest" a folder. For another name, rename the source.',
    });
  }
  for (const param of ['target', 'loadPaths'] as const) {
    if (toList<unknown>(params[param]).some((item) => typeof item !== 'string'))
      throw site.error(`"${param}" must be text, or a list of texts.`, { param });
  }
}

/** The build would find this by itself, but not once `fingerprint` has given them different names. */
function checkRivals(made: readonly Page[], site: Site): void {
  for (const [destPath, [first, second]] of groupBy(made, ({ context }) => [context.destPath])) {
    if (!first || !second || isMap(destPath)) continue;
    const message = `This file and ${first.context.srcPath} would both become ${destPath}.`;
    const remedy = 'Rename one of them, or remove it if it is an old result of the other.';
    const { srcPath: path } = second.context;
    for (const { context } of made)
      if (context.srcPath === path) site.fail(context, site.error(message, { path, remedy }));
  }
}

function isMap(destPath: string | undefined): boolean {
  return destPath?.endsWith('.map') ?? false;
}

function isCode(page: Page): boolean {
  const { srcPath = '', destPath } = page.context;
  if (destPath === undefined) return false;
  const file = fileOf(page);
  return isStylesheet(srcPath) || (isScript(srcPath) && !(file !== undefined && isVideo(file)));
}

/** The bundle's own page, and those for the styles that a script imports and for the maps. */
function pagesFor(page: Page, { files, imports }: Compiled, linker: Linker, site: Site): Page[] {
  return files.flatMap(({ ext, text, map }, index) => {
    const own = index === 0 ? page : { content: text, context: stylesOf(page.context, imports) };
    const { srcPath, destPath = '' } = own.context;
    if (ext === '.css') linkedSheets(site).add(srcPath);
    own.raw = text;
    if (map === undefined) return own;

    const content = publishedMap(map, destPath);
    const context = { srcPath, destPath: `${destPath}.map` };
    const lastPath = linker.lastPathOf(context.destPath, content);
    own.raw = text + mapComment(encodePath(posix.basename(lastPath)), ext);
    linker.expect(lastPath, own.context, { path: srcPath });
    site.unlist(context);
    return [own, { content, context }];
  });
}

/** `link` finds them as `main.css`, or as `main.scss` if that is what `main.ts` imports. */
function stylesOf({ srcPath = '', destPath = '' }: Context, imports: readonly string[]): Context {
  const name = withExt(srcPath, '.css');
  const namesake = imports.find((path) => isStylesheet(path) && withExt(path, '.css') === name);
  return { srcPath: namesake ?? name, destPath: withExt(destPath, '.css') };
}
