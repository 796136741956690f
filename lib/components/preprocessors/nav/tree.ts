/** The tree of a target's pages in one language, as its output folders have it. */
import type { Context, Site } from '../../../component';
import { sortBy } from '../../../util/lists';
import { folderFor, folderOf, within } from '../../../util/paths';
import { getOrMake, isMissing, isOff, toList, toText } from '../../../util/values';

/** A place in the tree: a folder, a page, or a folder with its index page. */
export interface Place {
  path: string;
  name: string;
  title: string;
  context?: Context;
  parent?: Place;
  /** Without those that are hidden. */
  children: Place[];
}

export interface Tree {
  root: Place;
  places: Map<Context, Place>;
  byPath: Map<string, Place>;
}

function titleOf(context: Context | undefined, name: string): string {
  return toText([context?.navtitle, context?.title].find((title) => !isMissing(title)) ?? name);
}

export function treeOf(contexts: Context[], language: unknown, site: Site): Tree {
  const top = `${site.entry.siteRoot}${language ? `/${toText(language)}` : ''}`;
  const byPath = new Map<string, Place>();
  const placeAt = (path: string): Place =>
    getOrMake(byPath, path, () => {
      const parent = path === '.' ? undefined : placeAt(folderOf(path));
      const name = parent ? path.slice(path.lastIndexOf('/') + 1) : '';
      const place = { path, name, title: name, parent, children: [] };
      parent?.children.push(place);
      return place;
    });

  const root = placeAt('.');
  const places = new Map<Context, Place>();
  for (const context of contexts) {
    const path = within(top, context.destPath ?? '');
    if (path === undefined) continue;
    const usual = placeAt(folderFor(path));
    // Both a.html and a/index.html may be there.
    const place = usual.context ? placeAt(path) : usual;
    Object.assign(place, { context, title: titleOf(context, place.name) });
    places.set(context, place);
  }

  // Deepest first, so that a folder whose pages are all hidden is hidden too.
  for (const place of [...byPath.values()].reverse()) {
    const shown = place.children.filter(({ context, children }) =>
      context ? !isOff(context.nav) : children.length > 0,
    );
    place.children = inOrder(shown, toList(place.context?.childSort).map(toText));
  }
  return { root, places, byPath };
}

function inOrder(places: Place[], childSort: string[]): Place[] {
  if (places.length < 2) return places;
  const ranked = places.map((place) => {
    const names = [
      place.name,
      place.title,
      place.context?.basename,
      `${place.context?.basename}${place.context?.ext}`,
    ];
    const rank = childSort.findIndex((name) => names.includes(name));
    return {
      place,
      name: place.name,
      rank: rank === -1 ? undefined : rank,
    };
  });
  return ['name', 'rank', 'place.context.order']
    .reduce((list, key) => sortBy(list, key), ranked)
    .map(({ place }) => place);
}

/** A place for a page that the tree does not hold, below its root but not among the children. */
export function placeOutside(context: Context, { root, byPath }: Tree): Place {
  let path = `\0${context.destPath ?? context.srcPath}`;
  if (byPath.has(path)) path += `\0${byPath.size}`;
  const place = {
    path,
    name: '',
    title: titleOf(context, ''),
    context,
    parent: root,
    children: [],
  };
  byPath.set(path, place);
  return place;
}
