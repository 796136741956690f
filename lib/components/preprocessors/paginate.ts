import type { Component, Context, Page, ParamKinds, Site, Where } from '../../component';
import { groupsOf, type Group, type Grouping } from '../../kit/groups';
import { checkCount, checkParamKinds } from '../../kit/options';
import { readDates } from '../../kit/side-data';
import { SELECTION_KINDS, havingKey, select, type Selection } from '../../util/lists';
import { folderFor, folderOf, join } from '../../util/paths';
import { slugify } from '../../util/slug';
import { suggest } from '../../util/suggest';
import {
  copyOf,
  describe,
  getOrMake,
  isList,
  isOff,
  isPlainObject,
  toText,
  valueAt,
} from '../../util/values';

export interface PaginateParams extends Selection, Grouping {
  /** A collection's name, or the key path of a list in the data. Default: `"fileContexts"`. */
  from?: string;
  /** Items to a page; 0 for all. Default: 10. */
  size?: number;
  /** Make a page for each item, with the item's fields. */
  each?: boolean;
}

const PARAMS: ParamKinds<PaginateParams> = {
  ...SELECTION_KINDS,
  from: 'string',
  size: 'number',
  groupBy: ['string', 'function'],
  date: 'string',
  each: 'boolean',
};

/** The keys that say where a page is, and so are not taken from an item. */
const PLACE_KEYS = [
  'srcPath',
  'destPath',
  'link',
  'basename',
  'ext',
  'collection',
  'body',
  'fileContexts',
];

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Makes many pages of one source: one for each stretch of a list, each group in it, or each item. */
export const paginate: Component<PaginateParams> = {
  params: PARAMS,
  after: ['yafm', 'defaults', 'data', 'languages'],
  traits: ({ each }) => ({ makesItemPages: each }),

  /** Notes a source that will be replaced, so that no earlier entry lists it as a page. */
  preprocess(_, context, params, site) {
    const { groupBy, each } = { ...params, ...(context.paginate as PaginateParams | undefined) };
    if (!(groupBy ?? each) || isOff(context.paginate)) return;
    site.uncacheable('is paginated');
    replaced(site).add(context);
  },
  async collect(pages, params, site) {
    const isAsking = ({ context }: Page): boolean =>
      context.paginate !== undefined && !isOff(context.paginate);
    // A step that names no list of its own serves the pages that ask for it, if any do.
    const isOptIn =
      (params.from ?? params.groupBy ?? params.each) === undefined && pages.some(isAsking);
    const chosen = pages.filter((page) =>
      isOptIn ? isAsking(page) : !isOff(page.context.paginate),
    );
    const sources = new Set(chosen.map(({ context }) => context));

    const made = new Map<Context, Page[]>();
    for (const page of chosen.filter(({ context }) => context.sameAs === undefined)) {
      try {
        made.set(page.context, await pagesOf(page, params, sources, site));
      } catch (error) {
        site.fail(page.context, error);
      }
    }
    for (const copy of [...sources].filter(({ sameAs }) => sameAs !== undefined)) {
      const first = made.get(copy.sameAs as Context)?.[0]?.context;
      Object.assign(copy, first && { sameAs: first, pagination: first.pagination });
    }
    return pages.flatMap((page) => made.get(page.context) ?? page);
  },
};

function replaced(site: Site): Set<Context> {
  return site.once(ALL_STEPS, 'replaced by paginate', () => new Set());
}

async function pagesOf(
  page: Page,
  given: PaginateParams,
  sources: Set<Context>,
  site: Site,
): Promise<Page[]> {
  const own = ownParams(page.context, site);
  const params: PaginateParams = { ...given, ...own };
  const whereIs = (param: string): Where =>
    param in own ? { key: ['paginate', param] } : { param };
  const { size = 10, groupBy } = params;
  checkCount('size', size, site, whereIs('size'));
  if (params.each && groupBy)
    throw site.error('"each" and "groupBy" cannot be used together.', whereIs('each'));

  const { langFolder } = page.context;
  const belongs = (item: unknown): boolean =>
    !sources.has(item as Context) &&
    (langFolder === undefined || (valueAt(item, 'langFolder') ?? langFolder) === langFolder);
  const list = (await listOf(params.from, page.context, whereIs('from'), site)).filter(belongs);
  const items = select(list, params);
  for (const param of ['sortBy', 'groupBy'] as const) {
    const key = params[param];
    if (typeof key !== 'string' || !isPlainObject(list[0]) || havingKey(list, key).length > 0)
      continue;
    // A young site may have no tags yet; a key that is nearly this one is what gives a slip away.
    const remedy = suggest(
      key,
      Object.keys(list[0]).filter((name) => name !== key),
    );
    if (remedy)
      site.warn(`No item has the key "${key}".`, {
        ...whereIs(param),
        context: page.context,
        remedy,
      });
  }
  if (params.each) {
    const places = new Map(list.map((item, index) => [item, index]));
    return items.map((item, index) => pageFor(item, index, places.get(item) ?? index, page, site));
  }
  if (!groupBy) return runOf(items, size, page, undefined, site);

  const groups = groupsOf(items, params, site);
  const runs = groups.map((group) => runOf(group.items, size, page, group, site));
  const firsts = runs.map((run) => (run[0] as Page).context);
  for (const { context } of runs.flat())
    Object.assign(context.pagination as object, { groups: firsts });
  tellItems(
    groups,
    firsts,
    site.entry.name ?? (typeof groupBy === 'string' ? groupBy : 'groups'),
    site,
  );
  return runs.flat();
}

function ownParams(context: Context, site: Site): PaginateParams {
  const given = context.paginate;
  if (given === undefined || given === null || given === true) return {};
  if (!isPlainObject(given))
    throw site.error(`"paginate" must hold params, but is ${describe(given)}.`, {
      key: 'paginate',
    });
  const whereIs = (param: string): Where => ({ key: ['paginate', param], context });
  return checkParamKinds(given, PARAMS, 'paginate param', whereIs, site);
}

async function listOf(
  from: string | undefined,
  context: Context,
  where: Where,
  site: Site,
): Promise<readonly unknown[]> {
  if (from === undefined || from === 'fileContexts') {
    const sources = replaced(site);
    return site.fileContexts.filter((one) => one.pagination === undefined && !sources.has(one));
  }
  const list =
    (await site.collection(from.replace(/^collections\./, ''))) ??
    valueAt(context, from) ??
    valueAt(site.data, from);
  if (isList(list)) return list;
  if (list !== undefined)
    throw site.error(`"${from}" must be a list, but is ${describe(list)}.`, where);
  const remedy = suggest(from, [...Object.keys(site.collections), ...Object.keys(site.data)]);
  throw site.error(`There is no collection or list named "${from}".`, { ...where, remedy });
}

/** The numbered pages for one list of items. */
function runOf(
  items: readonly unknown[],
  size: number,
  source: Page,
  group: Group | undefined,
  site: Site,
): Page[] {
  const { destPath } = source.context;
  const step = size || Math.max(items.length, 1);
  const pages = Array.from({ length: Math.max(Math.ceil(items.length / step), 1) }, (_, index) =>
    index === 0 && !group ? source.context : copyOf(source.context),
  );
  return pages.map((context, index): Page => {
    context.pagination = {
      items: items.slice(index * step, (index + 1) * step),
      page: index + 1,
      pageCount: pages.length,
      total: items.length,
      group: group?.name,
      slug: group?.slug,
      prev: pages[index - 1],
      next: pages[index + 1],
      pages,
    };
    if (group && context.title === undefined) context.title = group.name;
    if (index > 0) site.unlist(context);
    if (destPath !== undefined && context !== source.context) {
      const folder = group ? join(folderOf(destPath), group.slug) : folderFor(destPath);
      site.move(
        context,
        join(folder, index > 0 ? `page/${index + 1}` : '', `index${site.entry.outExt}`),
      );
    }
    return { content: source.content, context };
  });
}

/** Gives each page among the items `groupPages.<name>`: the first pages of the groups that it is in. */
function tellItems(groups: Group[], firsts: Context[], name: string, site: Site): void {
  const lists = new Map<unknown, Context[]>();
  groups.forEach(({ items }, index) => {
    for (const item of items) getOrMake(lists, item, () => []).push(firsts[index] as Context);
  });
  // An item of a list in the data is no page.
  for (const page of site.fileContexts.concat(site.outputs)) {
    const list = lists.get(page);
    if (!lists.delete(page)) continue;
    site.infer(page, 'groupPages', Object.assign(copyOf(page.groupPages), { [name]: list }));
  }
}

/** `index` is the item's place among the chosen ones, and `place` that in its list as given. */
function pageFor(item: unknown, index: number, place: number, source: Page, site: Site): Page {
  const context: Context = Object.assign(copyOf(source.context), { item });
  const fields = Object.entries(isPlainObject(item) ? item : {}).filter(
    ([key]) => !PLACE_KEYS.includes(key),
  );
  const values = Object.fromEntries(fields);
  readDates(values, () => ({ context: source.context }), site);
  site.declare(context, values);

  const name = isPlainObject(item)
    ? (item.slug ?? item.title ?? item.name ?? item.id ?? index + 1)
    : item;
  const slug = slugify(toText(name));
  if (values.slug === undefined) context.slug = slug;
  const { translationKey } = source.context;
  if (translationKey !== undefined)
    context.translationKey = `${toText(translationKey)}/${toText(values.translationKey ?? values.id ?? place)}`;
  if (context.destPath !== undefined)
    site.move(context, join(folderOf(context.destPath), slug, `index${site.entry.outExt}`));
  return { content: source.content, context };
}
