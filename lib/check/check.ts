/** Finds broken references in a built site. It reads the site root, and never uses the network. */
import { readFileSync } from 'node:fs';
import picomatch from 'picomatch';
import { writtenFiles } from '../output/manifest';
import { holdsProject } from '../plan/links';
import type { Plan } from '../plan/plan';
import type { Problems } from '../report/problems';
import { BuildError, lineAt } from '../util/error';
import { isHtml, join, within } from '../util/paths';
import { INDEX_FILES, decodePath, splitPrefix, urlsFrom, type LocalUrl } from '../util/urls';
import { getOrMake } from '../util/values';
import { Listing } from './listing';
import {
  remedyForAnchor,
  scanCss,
  scanHtml,
  scanManifest,
  type Anchors,
  type Reference,
  type Scan,
} from './references';
import { trace, type Finding } from './trace';

/** What is wrong with a reference. One that works, but may not everywhere or as meant, is a warning. */
type Fault = Pick<Finding, 'message' | 'remedy'> & { isWarning?: boolean };

const ON_OWN_DISK = /^(?:file:|[a-z]:(?:[\\/]|%5C))/i;

const isCss = (file: string): boolean => /\.css$/i.test(file);

/** Reports each broken reference, and returns how many files and references were looked at. */
export function checkSite(
  { siteRoot, settings }: Plan,
  ignore: readonly (string | RegExp)[],
  problems: Problems,
): { files: number; references: number } {
  const written = writtenFiles(siteRoot);
  const listing = new Listing(siteRoot);
  const all = holdsProject(siteRoot)
    ? [...written.keys()].flatMap((path) => within(siteRoot, path) ?? [])
    : listing.below('');
  // The manifests that these link to are added as they are found.
  const files = new Set(all.filter((file) => (isHtml(file) || isCss(file)) && listing.has(file)));
  if (files.size === 0)
    problems.error({
      path: siteRoot,
      message: 'There is no site here to check.',
      remedy: 'Build it first.',
    });

  const read = (file: string): string => readFileSync(join(siteRoot, file), 'utf8');
  const scan = (file: string): Scan => {
    const text = read(file);
    try {
      if (isHtml(file)) return scanHtml(text);
      return isCss(file) ? scanCss(text) : scanManifest(text);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      const { span, remedy } = error.where;
      const line = lineAt(text, span?.offset ?? 0);
      problems.error({ path: join(siteRoot, file), line, message: error.message, remedy });
      return scanHtml('');
    }
  };
  const anchors = new Map<string, Anchors>();
  const [, prefix] = splitPrefix(settings.linkPrefix);
  const tests = ignore.map((one) =>
    typeof one === 'string'
      ? picomatch(one, { dot: true })
      : (url: string) => url.search(one) !== -1,
  );

  const faultOf = (
    { url: given, noun, isManifest }: Reference,
    url: LocalUrl | undefined,
  ): Fault | undefined => {
    const broken = (why: string, remedy?: string): Fault => ({
      message: `Broken ${noun} "${given}": ${why}.`,
      remedy,
    });
    if (ON_OWN_DISK.test(given) && !tests.some((test) => test(given))) {
      return {
        message: `"${decodePath(given)}" is a file on one computer, which readers cannot open.`,
        remedy: 'Copy the file into the project, and give its path from the page.',
        isWarning: true,
      };
    }
    if (!url) return undefined;
    const path = decodePath(url.pathname);
    if (tests.some((test) => [given, path, path + url.hash].some((one) => one !== '' && test(one))))
      return undefined;
    if (!`${path}/`.startsWith(decodePath(prefix)))
      return broken(
        `it is outside "${prefix}", where the site is`,
        `Start it with "${prefix}", or make it a relative URL inside the site.`,
      );

    const typed = path.slice(decodePath(prefix).length);
    const inside = listing.spelling(typed);
    const target = [
      inside,
      ...(settings.cleanUrls ? [`${inside}.html`] : []),
      ...INDEX_FILES.map((name) => `${inside}/${name}`.replace(/^\/|(?<=\/)\//g, '')),
    ].find((one) => listing.has(one));
    if (target === undefined)
      return broken(
        `there is no "${join(siteRoot, inside, listing.isFolder(inside) ? 'index.html' : '')}"`,
        listing.has(`${inside}.html`)
          ? 'Add ".html" to it. If your host does that by itself, set the option cleanUrls: true.'
          : undefined,
      );
    if (isManifest) files.add(target);
    const name = join(siteRoot, target);
    const spelling: Fault | undefined =
      inside === typed
        ? undefined
        : {
            message: `"${given}" and the name of "${name}" store their accents in different forms, which some hosts tell apart.`,
            remedy:
              'Rename the file by typing its name again, or end the chain in the formatter "links".',
            isWarning: true,
          };
    const [anchor = ''] = url.hash.slice(1).split(':~:');
    if (!isHtml(target) || /^(?:top)?$/i.test(anchor)) return spelling;
    const offered = getOrMake(anchors, target, () => scan(target).anchors);
    const id = offered.counts.has(anchor) ? anchor : decodePath(anchor);
    const times = offered.counts.get(id);
    if (times === undefined)
      return broken(`"${name}" has no anchor "${id}"`, remedyForAnchor(id, offered));
    if (times < 2 || noun !== 'link') return spelling;
    return {
      message: `The link "${given}" leads to an id that its page has more than once.`,
      remedy: `A browser goes to the first "${id}" in "${name}". Give each an id of its own.`,
      isWarning: true,
    };
  };

  const errors: Finding[] = [];
  const warnings: Finding[] = [];
  let references = 0;
  for (const file of files) {
    const found = scan(file);
    if (!anchors.has(file)) anchors.set(file, found.anchors);
    const follow = urlsFrom(file, found.base, settings);
    for (const reference of found.references) {
      references++;
      const fault = faultOf(reference, follow(reference.url));
      if (fault) (fault.isWarning ? warnings : errors).push({ ...reference, ...fault, file });
    }
  }
  const site = { siteRoot, prefix, written };
  for (const problem of trace(warnings, site)) problems.warn(problem);
  for (const problem of trace(errors, site)) problems.error(problem);
  return { files: files.size, references };
}
