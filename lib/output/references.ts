/** Which of the site's files its pages lead to, directly or by way of stylesheets and the like. */
import type { Content } from '../component';
import { formatOf, urlsIn, type Format } from '../formats/file-urls';
import { textIn } from '../pages/content';
import type { Cache } from '../store/cache';
import { BuildError } from '../util/error';
import { hash } from '../util/hash';
import { fromProject, isHtml, join, normalise, within } from '../util/paths';
import { decodePath, INDEX_FILES, splitPrefix, urlsFrom } from '../util/urls';
import { writtenFiles } from './manifest';
import type { Finished, Output } from './stage';

/** A file that may refer to others. */
interface Referrer {
  dest: string;
  digest: string;
  siteRoot: string;
  format: Format | undefined;
  /** Whether people or feed readers come to it by its address, with no link. */
  isRoot: boolean;
  content(): Content | undefined;
}

/** A file name may store an accent in another form than a URL does. */
export const keyOf = (dest: string): string => dest.normalize();

interface Search {
  /** The destinations to start from. Default: the site's pages and feeds. */
  from?: ReadonlySet<string>;
  /** Is told of each file that is found. It may give a new output, whose references are then followed too. */
  onReached?: (key: string) => Output | undefined;
}

/** Gives the `keyOf` each of the destinations `wanted` that is referred to. */
export function findReferred(
  wanted: readonly string[],
  build: Finished,
  cache: Cache,
  { from, onReached }: Search = {},
): Set<string> {
  const { stage, project } = build;
  const sought = new Set(wanted.map(keyOf));
  const targetsOf = targetFinder(wanted.some(isHtml), build, cache);
  const referrerOf = (output: Output): Referrer => {
    const { dest, digest, page } = output;
    const isWritten = !page.entry.copy && dest === page.dest;
    const format = formatOf(dest) ?? (isWritten ? 'html' : undefined);
    const isRoot = isPage(dest, format) || (isWritten && format !== 'css' && format !== 'script');
    const content = (): Content | undefined => stage.contentOf(output);
    return { dest, digest, siteRoot: page.entry.siteRoot, format, isRoot, content };
  };
  const files = [
    ...stage.outputs.filter(({ page }) => !stage.failed.has(page)).map(referrerOf),
    ...oldFiles(build, cache),
  ].filter(({ format }) => format !== undefined);

  const queue = files.filter(({ dest, isRoot }) => from?.has(dest) ?? isRoot);
  const loadable = new Map(
    files.filter(({ isRoot }) => !isRoot).map((one) => [keyOf(one.dest), one]),
  );
  const reached = new Set<string>();
  // The queue grows as it is gone through.
  for (const file of queue) {
    try {
      for (const key of targetsOf(file)) {
        const loaded = loadable.get(key);
        if (loaded && loadable.delete(key)) queue.push(loaded);
        if (!sought.delete(key)) continue;
        reached.add(key);
        const added = onReached?.(key);
        if (added) queue.push(referrerOf(added));
      }
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      const message = `It is not known which files this one refers to. ${error.message}`;
      project.problems.warn({ path: file.dest, message, remedy: error.where.remedy });
    }
  }
  return reached;
}

function isPage(dest: string, format: Format | undefined): boolean {
  return format === 'html' || (format === 'xml' && !/\.(?:svg|xslt?)$/i.test(dest));
}

/** The files that stay in the site as an earlier build left them, since their pages failed or are postponed. */
function oldFiles({ project, index, stage }: Finished, cache: Cache): Referrer[] {
  const { siteRoot } = project.plan;
  const paths = new Set(stage.spared.paths);
  const failed = new Set(
    [...index.failed, ...[...stage.failed].flatMap(({ source }) => source ?? [])].map(fromProject),
  );
  for (const { path, source = '' } of failed.size > 0 ? writtenFiles(siteRoot).values() : [])
    if (failed.has(source)) paths.add(path);
  return [...paths].map(normalise).flatMap((dest) => {
    const format = formatOf(dest);
    const digest = format && cache.outputAt(dest);
    const isRoot = isPage(dest, format) || format === 'json';
    return digest
      ? { dest, digest, siteRoot, format, isRoot, content: () => ({ file: dest }) }
      : [];
  });
}

/**
 * Gives the function that lists the destinations which a file refers to. The cache keeps each list, so a
 * file is read once. Links to pages would be most of it, and are left out unless `withPages`.
 */
function targetFinder(
  withPages: boolean,
  { project }: Finished,
  cache: Cache,
): (file: Referrer) => string[] {
  const { settings } = project.plan;
  const prefix = decodePath(splitPrefix(settings.linkPrefix)[1]);
  const setting = hash(JSON.stringify([withPages, settings.linkPrefix, settings.siteUrl])).slice(
    0,
    12,
  );

  const look = (file: Referrer, format: Format): string | undefined => {
    const content = file.content();
    if (content === undefined) return undefined;
    const { urls, base } = urlsIn(typeof content === 'string' ? content : textIn(content), format);
    const follow = urlsFrom(within(file.siteRoot, file.dest) ?? '', base, settings);
    const targets = [...new Set(urls)].flatMap((url) => {
      const path = decodePath(follow(url)?.pathname ?? '');
      if (!path.startsWith(prefix)) return [];
      const dest = keyOf(join(file.siteRoot, path.slice(prefix.length)));
      if (!withPages) return path.endsWith('/') || isHtml(path) ? [] : dest;
      // Hosts serve a folder's index page, and many a page whose extension is left out.
      return [dest, `${dest}.html`, ...INDEX_FILES.map((name) => join(dest, name))];
    });
    return [...new Set(targets)].filter((dest) => dest !== keyOf(file.dest)).join('\0');
  };
  return (file) => {
    const { format, digest, siteRoot, dest } = file;
    const id = `refers ${digest} ${setting} ${siteRoot} ${dest}`;
    const found = format && cache.finding(id, () => look(file, format));
    return found ? found.split('\0') : [];
  };
}
