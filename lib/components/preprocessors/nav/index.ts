import type { Component, Context, Site } from '../../../component';
import { linkOf } from '../../../kit/targets';
import { canonicalPage, canonicalPagesByLanguage } from '../../../kit/variants';
import { isHtml } from '../../../util/paths';
import { getOrMake, isOff, isOn, setOwn, toText } from '../../../util/values';
import { placeOutside, treeOf, type Place, type Tree } from './tree';

/** What can change about a place while its path stays the same. */
interface Facts {
  title: string;
  href: string | null;
  context: Context | null;
  /** Their paths. */
  children: string[];
}

type PlaceName = [language: string, path: string];

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Each step's trees, by language. They are made in pass 1, and its query reads them in pass 2. */
const treesOfStep = new WeakMap<object, Map<string, Tree>>();

/** Sets `nav`: the page's place in a tree of the whole target, as its output folders have it. */
export const nav: Component<object> = {
  params: {},
  queries: {
    place: {
      answer([language, path]: PlaceName, params, site): Facts | undefined {
        const place = treesOfStep.get(params)?.get(language)?.byPath.get(path);
        if (!place) return undefined;
        const { title, context = null, children } = place;
        return {
          title,
          href: (context && linkOf(context, site)) ?? null,
          context,
          children: children.map((one) => one.path),
        };
      },
      describe: ([, path]: PlaceName) => `nav["${path.replace(/^[.\0]/, '')}"]`,
    },
  },

  finish(pages, params, site) {
    const trees = site.once(ALL_STEPS, site.entry.siteRoot, () => {
      const listed = site.fileContexts.filter(({ destPath }) => isHtml(destPath));
      const languages = [...canonicalPagesByLanguage(listed)];
      return new Map(languages.map(([folder, own]) => [nameOf(folder), treeOf(own, folder, site)]));
    });
    treesOfStep.set(params, trees);
    for (const { context } of pages) {
      const isFlag = typeof context.nav !== 'number' && (isOn(context.nav) || isOff(context.nav));
      if (context.nav !== undefined && !isFlag) continue;
      const canonical = canonicalPage(context);
      const language = nameOf(canonical.langFolder);
      const tree = getOrMake(trees, language, () => treeOf([], canonical.langFolder, site));
      const active = tree.places.get(canonical) ?? placeOutside(context, tree);
      context.nav = show(active, { active, tree, language, site });
    }
  },
};

/** A page at the site root that stands for a language has an empty folder, and a tree of its own. */
function nameOf(langFolder: unknown): string {
  return langFolder === undefined ? '' : `/${toText(langFolder)}`;
}

function lineOf(place: Place): Place[] {
  return place.parent ? [...lineOf(place.parent), place] : [place];
}

interface Viewpoint {
  active: Place;
  tree: Tree;
  language: string;
  site: Site;
}

/**
 * A place as the page at `active` sees it. What follows from the two paths alone is covered by its
 * hidden `cacheKey`. The rest is asked for when it is read, so a page depends on only what it shows.
 */
function show(place: Place, from: Viewpoint): object {
  const { active, tree, language, site } = from;
  const one = (other: Place): object => show(other, from);
  const facts = ({ path }: Place): Facts => site.ask('place', [language, path]) as Facts;
  const childrenOf = (parent: Place): object[] =>
    facts(parent).children.map((path) => one(tree.byPath.get(path) as Place));
  const shown = {
    get title() {
      return facts(place).title;
    },
    set title(value) {
      setOwn(this, 'title', value);
    },
    get href() {
      return facts(place).href;
    },
    set href(value) {
      setOwn(this, 'href', value);
    },
    active: place === active,
    hasActiveDescendant: place !== active && lineOf(active).includes(place),
    get children() {
      return childrenOf(place);
    },
  };
  // Not enumerable, so that the tree can be printed as JSON.
  return Object.defineProperties(shown, {
    parent: { get: () => (place.parent ? one(place.parent) : null) },
    siblings: { get: () => (place.parent ? childrenOf(place.parent) : [one(place)]) },
    root: { get: () => one(tree.root) },
    breadcrumbs: { get: () => lineOf(place).map(one) },
    context: { get: () => facts(place).context },
    cacheKey: { value: `${language} ${active.path} ${place.path}` },
  });
}
