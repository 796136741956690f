import picomatch from 'picomatch';
import type { Component, Site } from '../../component';
import { asValues } from '../../kit/side-data';
import { entriesOf } from '../../util/key-order';
import { folderOf, join, within } from '../../util/paths';
import { copyData } from '../../util/values';

interface Rule {
  path: string;
  glob: string;
  matches(srcPath: string): boolean;
  values: Record<string, unknown>;
}

/** Gives pages the values that each `defaults.yaml` above them maps their paths to. */
export const defaults: Component<object> = {
  params: {},
  cachePreprocess: true,

  preprocess(_, context, params, site) {
    const { srcPath } = context;
    if (srcPath === undefined) return;
    const rules = rulesFor(folderOf(srcPath), params, site).filter((rule) => rule.matches(srcPath));
    const strongest = new Map(
      rules.flatMap((rule) => Object.keys(rule.values).map((key) => [key, rule] as const)),
    );
    for (const [key, { path, glob, values }] of strongest) {
      // What an earlier step found out about this very page is better than a default.
      const isOpen =
        !Object.hasOwn(context, key) || key === 'published' || key in site.entry.context;
      if (isOpen) site.infer(context, key, copyData(values[key]), { path, key: [glob, key] });
    }
  },
};

/** The rules of a folder and of those above it, the weakest first. */
function rulesFor(folder: string, params: object, site: Site): Rule[] {
  return site.once(params, folder, () => {
    const isBelow = (top = '.'): boolean => Boolean(within(top, folder));
    const above =
      isBelow() || isBelow(site.entry.cwd) ? rulesFor(folderOf(folder), params, site) : [];
    const path = ['defaults.yaml', 'defaults.yml']
      .map((name) => join(folder, name))
      .find((one) => site.exists(one));
    if (path === undefined) return above;

    const own = entriesOf(asValues(site.readData(path), path, site)).map(([glob, values]): Rule => {
      if (glob === '' || (values !== null && typeof values !== 'object')) {
        throw site.error(`"${glob}" must be a pattern of files, with their values below it.`, {
          path,
          key: glob,
          remedy: 'For every page in this folder and below, indent the values under "**":',
        });
      }
      const isMatch = picomatch(glob, { dot: true });
      return {
        path,
        glob,
        matches: (srcPath) => isMatch(within(folder, srcPath) ?? srcPath),
        values: asValues(values, path, site, glob),
      };
    });
    return [...above, ...own];
  });
}
