import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { Component, Page, Site, Where } from '../../component';
import { cssUrls, forCss } from '../../formats/css';
import { applyEdits } from '../../formats/html';
import { readText } from '../../kit/content';
import { AT_STEP } from '../../util/error';
import { groupBy, sortBy } from '../../util/lists';
import { folderOf, join, splitName, within } from '../../util/paths';
import { encodePath, isExternal, splitUrl } from '../../util/urls';
import { describe, isPlainObject, toList } from '../../util/values';

export interface ConcatParams {
  /** Put between the parts. Default: `"\n"`. */
  newLine?: string;
}

/** For each file, those that must come before it, and the rule that says so. */
type Needs = Map<string, Map<string, Where>>;

const RULES_FILE = '.dependencies.json';

/** Joins the files in each first-level folder under `cwd` into one, named after the folder. */
export const concat: Component<ConcatParams> = {
  params: { newLine: 'string' },

  collect(pages, { newLine = '\n' }, site) {
    const { cwd, dest, copy, outExt } = site.entry;
    if (cwd === undefined) throw site.error('"concat" needs its entry to have a "cwd".', AT_STEP);
    const byPath = new Map(
      sortBy(pages, 'context.srcPath').map((page) => [page.context.srcPath ?? '', page]),
    );
    const paths = [...byPath.keys()].filter((path) => !path.endsWith(RULES_FILE));

    // Copied files keep their kind, so a folder of scripts and styles gives one file of each.
    const bundleOf = (path: string): string => {
      const [folder = '', ...below] = (within(cwd, path) ?? '').split('/');
      return below.length === 0 ? path : join(cwd, folder + (copy ? splitName(path)[1] : outExt));
    };
    const bundles = groupBy(inOrder(paths, needsOf(paths, cwd, site), site), (path) => [
      bundleOf(path),
    ]);

    return [...bundles].flatMap(([srcPath, parts]) => {
      const own = parts.map((path) => byPath.get(path) as Page);
      if (parts.length === 1 && parts[0] === srcPath) return own;
      const [basename, ext] = splitName(srcPath);
      const texts = own.map((page) => {
        const text = readText(page, site);
        return ext.toLowerCase() === '.css'
          ? rebased(text, within(cwd, folderOf(page.context.srcPath ?? '')) ?? '')
          : text;
      });
      const context = {
        srcPath,
        basename,
        ext,
        parts,
        destPath: dest === undefined ? undefined : join(dest, basename + ext),
      };
      return { content: texts.join(newLine), context };
    });
  },
};

/** A stylesheet that moves up out of `folder`, with its relative URLs still leading where they did. */
function rebased(css: string, folder: string): string {
  const relative = cssUrls(css).filter(({ url }) => /^[^/?#]/.test(url) && !isExternal(url));
  const move = (url: string): string => {
    const [path, rest] = splitUrl(url);
    return posix.join(forCss(encodePath(folder)), path) + rest;
  };
  return applyEdits(
    css,
    relative.map(({ start, end }) => ({ start, end, text: move(css.slice(start, end)) })),
  );
}

function needsOf(paths: string[], cwd: string, site: Site): Needs {
  const known = new Set(paths);
  const needs: Needs = new Map(paths.map((path) => [path, new Map<string, Where>()]));
  const foldersOf = (path: string): string[] =>
    path === '.' || path === folderOf(path) || !within(folderOf(cwd), path)
      ? []
      : [folderOf(path), ...foldersOf(folderOf(path))];

  for (const [folder, inside] of groupBy(paths, foldersOf)) {
    const path = join(folder, RULES_FILE);
    const rules = site.exists(path) ? (site.readData(path) ?? {}) : {};
    if (!isPlainObject(rules))
      throw site.error(
        `This file must map patterns to lists of paths, but is ${describe(rules)}.`,
        { path, line: 1 },
      );
    for (const [glob, given] of Object.entries(rules)) {
      const where = { path, key: glob };
      const first = toList(given).flatMap((name) => {
        if (typeof name !== 'string' || glob === '')
          throw site.error(`"${glob}" must be a pattern with a list of paths.`, where);
        const found = [folder, cwd, '.']
          .map((base) => join(base, name))
          .find((one) => known.has(one));
        if (found === undefined)
          site.warn(`"${name}" is not among the files of this entry.`, where);
        return found ?? [];
      });
      const isMatch = picomatch(glob, { basename: !glob.includes('/'), dot: true });
      // "*.js": ["a.js", "b.js"] means all other scripts; otherwise those two would need each other.
      for (const file of inside.filter(
        (one) => !first.includes(one) && isMatch(within(folder, one) ?? ''),
      )) {
        for (const needed of first) needs.get(file)?.set(needed, where);
      }
    }
  }
  return needs;
}

/** The files in the order given, except that each has what it needs moved in front of it. */
function inOrder(paths: string[], needs: Needs, site: Site): string[] {
  const placed = new Set<string>();
  const place = (path: string, trail: string[], where?: Where): void => {
    if (trail.includes(path)) {
      throw site.error(
        `These files need each other, in a cycle: ${[...trail.slice(trail.indexOf(path)), path].join(' → ')}.`,
        where,
      );
    }
    if (placed.has(path)) return;
    for (const [needed, rule] of needs.get(path) ?? []) place(needed, [...trail, path], rule);
    placed.add(path);
  };
  for (const path of paths) place(path, []);
  return [...placed];
}
