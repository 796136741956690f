/** Leads the references of an entry's bundles to their files, wherever in the site those go. */
import { posix } from 'node:path';
import type { Content, Context, Page, Site } from '../../../component';
import { forCss } from '../../../formats/css';
import { whyForbidden } from '../../../kit/confine';
import { hashedPath } from '../../../kit/hashed-names';
import { groupBy } from '../../../util/lists';
import { folderOf, fromProject, isOutside, join, within } from '../../../util/paths';
import { decodePath, fromRoot, linkTo, splitPrefix, splitUrl } from '../../../util/urls';
import { getOrMake, toText } from '../../../util/values';
import { isInPackage, realPath, type Links, type Place, type Reference } from './job';
import { linkedPackageOf } from './packages';
import { urlBetween } from './urls';

/** Below the entry's `dest`, for the files from outside its folder that no entry copies. */
const FOLDER = 'bundled';

/** A link that was written into a bundle before the site's last step had run. */
export interface Expectation {
  from: Context;
  /** Counted from the bundle's folder if `isRelative`. */
  path: string;
  isRelative: boolean;
  place: Place;
}

const keyOf = (path: unknown): string => fromProject(toText(path)).normalize();

export class Linker {
  /** The files that references need, and that no entry copies. */
  readonly added = new Map<string, Page>();
  /** The entry's own files that references lead to. */
  readonly needed = new Set<Page>();
  private readonly own: Map<Context, Page>;
  private readonly hashesNames: boolean;
  private index?: { of: readonly Context[]; byName: Map<string, Context[]> };

  constructor(
    pages: readonly Page[],
    /** The pages whose content is yet to be made. */
    private readonly bundles: ReadonlySet<Page>,
    private readonly expected: Expectation[],
    private readonly site: Site,
  ) {
    this.own = new Map(pages.map((page) => [page.context, page]));
    this.hashesNames = site.laterSteps.some(({ traits }) => traits.hashesNames);
  }

  async linksFor(references: readonly Reference[], from: Context): Promise<Links> {
    const { site } = this;
    const links: Links = {};
    for (const reference of references) {
      const { key, url, inScript, place } = reference;
      const dest = await this.destinationOf(reference, from);
      if (dest === undefined) {
        // One from the root may be for a file that another task makes.
        if (!url.startsWith('/')) site.warn(`There is no file for the URL "${url}".`, place);
        continue;
      }
      links[key] = inScript
        ? fromRoot(linkTo(within(site.entry.siteRoot, dest) ?? dest, site.options.linkPrefix))
        : forCss(urlBetween(from.destPath ?? '', dest)) + splitUrl(url)[1];
      this.expect(dest, from, place, !inScript);
    }
    return links;
  }

  /** Where one of the entry's own files will be once its chain has ended. */
  lastPathOf(destPath: string, content: Content): string {
    return this.hashesNames ? hashedPath(destPath, content, this.site) : destPath;
  }

  expect(dest: string, from: Context, place: Place, isRelative = true): void {
    const path = isRelative ? decodePath(urlBetween(from.destPath ?? '', dest)) : dest;
    this.expected.push({ from, path, isRelative, place });
  }

  private async destinationOf(reference: Reference, from: Context): Promise<string | undefined> {
    const { url, file, place } = reference;
    let target = file === undefined ? this.outputAt(url, from) : this.outputOf(file);
    if (target && !this.own.has(target)) {
      await this.site.placed(target);
      target = target.srcPath === undefined ? target : this.outputOf(target.srcPath);
      if (target) return target.destPath;
    }
    const page = target
      ? this.own.get(target)
      : file &&
        getOrMake(this.added, realPath(file, this.site), () => this.pageFor(file, place, from));
    if (!page) return undefined;
    this.needed.add(page);
    const { destPath = '' } = page.context;
    // The hash of a bundle is not known yet. `fingerprint` itself mends a stylesheet that names one.
    return this.bundles.has(page) ? destPath : this.lastPathOf(destPath, page.raw ?? page.content);
  }

  /** The outputs whose source or destination has the same name as `path`. */
  private namesakes(path: string): Context[] {
    const { outputs } = this.site;
    const nameOf = (one: unknown): string => posix.basename(toText(one)).normalize();
    if (this.index?.of !== outputs) {
      const byName = groupBy(outputs, (one) =>
        [one.srcPath, one.unhashedPath ?? one.destPath].map(nameOf),
      );
      this.index = { of: outputs, byName };
    }
    return this.index.byName.get(nameOf(path)) ?? [];
  }

  private outputOf(file: string): Context | undefined {
    const real = (path: string): string => realPath(path, this.site).normalize();
    const found = this.namesakes(file).filter(
      ({ srcPath }) => srcPath && real(srcPath) === real(file),
    );
    return found.find((one) => this.own.has(one)) ?? found[0];
  }

  /** For a URL that is written as the built site has it. */
  private outputAt(url: string, { destPath = '' }: Context): Context | undefined {
    const { entry, options } = this.site;
    const path = decodePath(splitUrl(url)[0]);
    const [, prefix] = splitPrefix(options.linkPrefix);
    const places = path.startsWith('/')
      ? [path.startsWith(prefix) ? path.slice(prefix.length) : path, path].map((one) =>
          join(entry.siteRoot, one),
        )
      : [join(folderOf(destPath), path)];
    return places.flatMap((place) =>
      this.namesakes(place).filter(
        (one) => keyOf(one.unhashedPath ?? one.destPath) === keyOf(place),
      ),
    )[0];
  }

  private pageFor(file: string, place: Place, from: Context): Page {
    const { site } = this;
    const { cwd, dest = site.entry.siteRoot } = site.entry;
    const why = whyForbidden(file, site, { roots: homesOf(file, place.path ?? '.', from, site) });
    if (why !== undefined) {
      throw site.error(`"${file}" ${why}, so it is not published for this URL.`, {
        ...place,
        remedy: 'If it should be, copy it in an entry.',
      });
    }
    const inside = cwd === undefined || isInPackage(file) ? undefined : within(cwd, file);
    const name = isInPackage(file)
      ? file.replace(/^.*node_modules\//, '')
      : isOutside(file)
        ? posix.basename(file)
        : file;
    const context = {
      srcPath: file,
      destPath: inside === undefined ? join(dest, FOLDER, name) : join(dest, inside),
    };
    return { content: '', raw: { file }, context };
  }
}

/** The folders, besides the project's, from which `referrer` may have `file` published. */
function homesOf(file: string, referrer: string, bundle: Context, site: Site): string[] {
  if (isInPackage(file)) return [folderOf(file)];
  // A package that is linked into node_modules has its files elsewhere. So has a theme in `loadPaths`.
  const linked = (isOutside(file) ? [referrer, bundle.srcPath ?? '.'] : []).flatMap(
    (from) => linkedPackageOf(file, folderOf(from), site) ?? [],
  );
  return isOutside(referrer) ? [...linked, join(referrer, '../..')] : linked;
}

/** Fails each bundle with a link that a later step has broken. */
export function checkLinks(expected: readonly Expectation[], site: Site): void {
  if (expected.length === 0) return;
  const there = new Set(site.outputs.map(({ destPath }) => keyOf(destPath)));
  const written = new Set(site.outputs);
  for (const { from, path, isRelative, place } of expected) {
    if (!written.has(from)) continue;
    const dest = keyOf(isRelative ? join(folderOf(from.destPath ?? ''), path) : path);
    const isMended = (one: Context): boolean =>
      from.unhashedPath !== undefined &&
      /\.(?:css|js)$/.test(dest) &&
      keyOf(one.unhashedPath) === dest;
    if (there.has(dest) || site.outputs.some(isMended)) continue;
    const message = `The bundle links to ${dest}, which a later step has moved or changed.`;
    const remedy = 'Put that step before "bundle", or copy the file in an entry of its own.';
    site.fail(from, site.error(message, { ...place, remedy }));
  }
}
