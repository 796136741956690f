import type { Component, Context, Site } from '../../../component';
import { hrefsIn } from '../../../formats/html-urls';
import { LINK_QUERIES, linkOf, ownLink, resolveReference } from '../../../kit/targets';
import { isHtml } from '../../../util/paths';
import { isExternal } from '../../../util/urls';
import { getOrMake, toText } from '../../../util/values';
import { Places } from './places';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Sets `backlinks` to the listed pages whose body links to this one. */
export const backlinks: Component<object> = {
  params: {},
  cachePreprocess: true,
  queries: {
    ...LINK_QUERIES,
    backlinks: {
      answer({ link }: Context, _, site) {
        const place = link === undefined ? undefined : placesOf(site).ofLink(link);
        const lists = site.ask('linkingPages', []) as Record<string, Context[] | undefined>;
        return place === undefined ? [] : [...(lists[place] ?? [])];
      },
    },
    // Each page depends only on its own key of this.
    linkingPages: { answer: (_, __, site) => linkingPages(site), describe: () => 'backlinks' },
    // Kept, so that an edit which changes no link does not go through every page's links.
    linkGraph: {
      keep: true,
      answer: (_, __, site) => JSON.stringify([...linksByTarget(site)]),
      describe: () => "the site's links",
    },
    // Kept, so that a build looks again only at the bodies that changed.
    linksIn: {
      keep: true,
      withoutOutputs: true,
      answer: (page: Context, _, site) => placesIn(page, site).join('\n'),
      describe: (page: string) => `the links in ${page}`,
    },
  },

  preprocess(_, context, __, site) {
    site.derive(context, 'backlinks', 'backlinks');
  },
};

/** For each place that is linked to, the pages that do so. */
function linkingPages(site: Site): Record<string, unknown[]> {
  // It is empty until the bodies are ready.
  const graph = site.ask('linkGraph') as string;
  const entries = graph === '' ? [] : (JSON.parse(graph) as [string, number[]][]);
  const pages = [...site.fileContexts];
  return Object.fromEntries(entries.map(([place, from]) => [place, from.map((at) => pages[at])]));
}

/** Likewise, where those pages are in `fileContexts`. */
function linksByTarget(site: Site): Map<string, number[]> {
  const places = placesOf(site);
  const moved = new Map(
    site.outputs
      .filter(({ redirectTo }) => redirectTo !== undefined)
      .map(({ link = '', redirectTo }) => [places.ofLink(link), places.ofLink(toText(redirectTo))]),
  );
  const linking = new Map<string, number[]>();
  site.fileContexts.forEach((page, at) => {
    const linked = isHtml(page.destPath) ? (site.ask('linksIn', page) as string) : '';
    if (linked === '') return;
    const own = places.ofLink(linkOf(page, site) ?? '');
    for (const place of linked.split('\n')) {
      const target = moved.get(place) ?? place;
      if (target === own) continue;
      const from = getOrMake(linking, target, () => []);
      if (from.at(-1) !== at) from.push(at);
    }
  });
  return linking;
}

/** The places in the site that a page's body links to. */
function placesIn(page: Context, site: Site): string[] {
  const { body = '' } = page;
  const places = placesOf(site);
  const found: string[] = [];
  for (const href of hrefsIn(body)) {
    const url = href.trim();
    if (url === '' || url.startsWith('#')) continue;
    const place = isExternal(url)
      ? places.ofFullUrl(url)
      : places.from(ownLink(page, site), resolveReference(url, page, site) ?? url);
    if (place !== undefined) found.push(place);
  }
  return found;
}

function placesOf(site: Site): Places {
  return site.once(ALL_STEPS, 'places', () => new Places(site.options));
}
