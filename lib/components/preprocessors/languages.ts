import type { Component, Context, Page, Site } from '../../component';
import { asValues } from '../../kit/side-data';
import { translationKeyOf } from '../../kit/variants';
import { groupBy } from '../../util/lists';
import { folderOf, isIndex, join, splitName, within } from '../../util/paths';
import { suggest } from '../../util/suggest';
import {
  copyData,
  copyOf,
  describe,
  isMissing,
  isPlainObject,
  toList,
  toText,
  valueAt,
} from '../../util/values';

export interface LanguagesParams {
  /** The site's languages: a list of codes, or for each code what its pages get as `langinfo`. */
  langs?: string[] | Record<string, unknown>;
  /** The language whose home page and 404 page are also served at the site root. */
  indexlang?: string;
}

const CODE = /^[a-z]{2,3}(?:[-_][a-z\d]{2,8})*$/i;

/** `de`, `pt-br`, `pt_BR`, `zh-Hant-TW` or `es-419`; but not `to_do`. */
const UNLISTED =
  /^[a-z]{2}(?:-[A-Za-z]{2,4}|-(?:hans|hant|latn|cyrl)-[a-z]{2}|(?:[-_][A-Z][a-z]{3})?(?:[-_](?:[A-Z]{2}|\d{3}))?)$/;

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Moves each page that has a language into that language's folder, and links its translations. */
export const languages: Component<LanguagesParams> = {
  params: { langs: ['list', 'object'], indexlang: 'string' },
  cachePreprocess: true,
  after: ['yafm', 'defaults', 'data'],

  preprocess(content, context, params, site) {
    const codes =
      params.langs && (Array.isArray(params.langs) ? params.langs : Object.keys(params.langs));
    const indexlang =
      params.indexlang === undefined
        ? undefined
        : check(params.indexlang, codes, { param: 'indexlang' }, site);
    const [stem, ending] = splitName(context.basename ?? '');
    const named = languageNamed(ending.slice(1), codes, params, site);
    const suffix = named === undefined ? '' : ending;
    if (suffix) {
      site.infer(context, 'lang', named);
      context.basename = stem;
      if (typeof context.slug === 'string' && context.slug.endsWith(suffix)) {
        site.infer(context, 'slug', context.slug.slice(0, -suffix.length));
      }
    }
    const { lang: given, destPath } = context;
    if (isMissing(given)) return undefined;

    const { siteRoot } = site.entry;
    const [name, ext] = splitName(destPath ?? context.srcPath ?? '');
    const path = join(
      folderOf(destPath ?? context.srcPath ?? '.'),
      (suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name) + ext,
    );
    const versions = isPlainObject(given)
      ? Object.entries(given)
      : toList(given).map((lang) => [lang, null] as const);

    return versions.flatMap(([code, values]): Page[] => {
      const lang = check(code, codes, { key: 'lang' }, site);
      if (values !== null && !isPlainObject(values))
        throw site.error(`"${lang}" must hold keys and values, but is ${describe(values)}.`, {
          key: lang,
        });
      const inside = (within(siteRoot, path) ?? path).replace(new RegExp(`^${lang}/`), '');
      const version = (langFolder: string): Context => {
        const own: Context = typeof given === 'string' && langFolder ? context : copyOf(context);
        site.declare(own, asValues(copyData(values), context.srcPath ?? '', site));
        Object.assign(own, { lang, langFolder, langinfo: copyData(valueAt(params.langs, lang)) });
        site.infer(own, 'translationKey', inside);
        if (destPath !== undefined) site.move(own, join(siteRoot, langFolder, inside));
        return own;
      };

      const page = { content, context: version(lang) };
      if (
        lang !== indexlang ||
        destPath === undefined ||
        inside.includes('/') ||
        !(isIndex(inside) || splitName(inside)[0] === '404')
      )
        return [page];
      const atRoot = Object.assign(version(''), { sameAs: page.context });
      site.unlist(atRoot);
      return [page, { content, context: atRoot }];
    });
  },

  finish(pages, _, site) {
    const byKey = site.once(ALL_STEPS, 'translations', () =>
      groupBy(site.outputs, (context) => (context.langFolder ? [translationKeyOf(context)] : [])),
    );
    for (const { context } of pages) {
      if (context.langFolder === undefined) continue;
      const others = (byKey.get(translationKeyOf(context)) ?? []).filter(
        ({ lang }) => lang !== context.lang,
      );
      site.infer(
        context,
        'translations',
        Object.fromEntries(others.map((other) => [other.lang, other])),
      );
    }
  },
};

/** The one of `codes` that `code` is a spelling of: `pt-br` and `pt_BR` both mean `pt-BR`. */
function listed(code: string, codes: string[]): string | undefined {
  if (codes.includes(code)) return code;
  const plain = (one: unknown): string => toText(one).toLowerCase().replaceAll('_', '-');
  return codes.find((one) => plain(one) === plain(code));
}

/**
 * The language that the ending of a file's name stands for. With no list to go by, it must start
 * with two letters that name a language: not the "js" of "node.js".
 */
function languageNamed(
  ending: string,
  codes: string[] | undefined,
  params: object,
  site: Site,
): string | undefined {
  if (ending === '') return undefined;
  if (codes) return listed(ending, codes);
  if (!UNLISTED.test(ending)) return undefined;
  const isKnown = (type: 'language' | 'region', code: string): boolean =>
    site
      .once(params, type, () => new Intl.DisplayNames('en', { type, fallback: 'none' }))
      .of(code) !== undefined;
  // Intl would also take any country's number, where a language tag has only those of wider areas.
  const [area] = /\d+$/.exec(ending) ?? [];
  const isArea =
    area === undefined ||
    (isKnown('region', area) && new Intl.Locale(`und-${area}`).region === area);
  return isArea && isKnown('language', ending.slice(0, 2))
    ? ending.replaceAll('_', '-')
    : undefined;
}

function check(lang: unknown, codes: string[] | undefined, where: object, site: Site): string {
  if (typeof lang !== 'string' || !CODE.test(lang))
    throw site.error(`A language must be a code like "de", but is ${describe(lang)}.`, where);
  if (!codes) return lang;
  const known = listed(lang, codes);
  if (known !== undefined) return known;
  throw site.error(`The language "${lang}" is not among the param "langs".`, {
    ...where,
    remedy: suggest(lang, codes),
  });
}
