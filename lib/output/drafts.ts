/** Drafts that would be published although the build has left its own out. */
import { likelyBlock } from '../formats/front-matter';
import { parseToml } from '../formats/toml';
import { yamlParser } from '../formats/yaml';
import type { Zone } from '../formats/zone';
import { textIn } from '../pages/content';
import { readStart, statOf } from '../util/disk';
import { fromProject, within } from '../util/paths';
import { count } from '../util/suggest';
import { isOff, isOn, valueAt } from '../util/values';
import type { Manifest } from './manifest';
import type { Finished } from './stage';

/** Most copied files are of these kinds, and need not be opened. */
const NO_PROSE =
  /\.(?:jpe?g|png|gif|webp|avif|svg|ico|woff2?|ttf|otf|mp[34]|webm|pdf|zip|css|m?js|map)$/i;
/** The start of a fence, after any byte-order mark and blank lines, in UTF-8 or UTF-16. */
const FENCE = /^[\s\0\xEF\xBB\xBF\xFE\xFF]*(?:-\0?-|\+\0?\+)/;

/** Those that earlier builds have left in the site root. */
export function warnOfLeftDrafts(
  wanted: ReadonlySet<string>,
  manifest: Manifest,
  build: Finished,
): void {
  if (build.project.problems.hasErrors()) warnOfForced(wanted, manifest, build);
  warnOfOtherTargets(wanted, manifest, build);
}

/** Under `--force`, a list or a feed that fails keeps its old file, with the pages that it had then. */
function warnOfForced(
  wanted: ReadonlySet<string>,
  { own }: Manifest,
  { project: { problems }, index, stage }: Finished,
): void {
  const hidden = new Set([...index.hidden].map(fromProject));
  const failed = new Set([...index.failed].map(fromProject));
  const unwanted = own.files.filter(({ path }) => !wanted.has(path));
  const { paths, sources } = stage.spared;
  const old = unwanted.filter(
    ({ path, source }) =>
      index.incomplete || paths.has(path) || sources.has(source) || failed.has(source ?? path),
  );
  if (!old[0]) return;
  const others = old.length > 1 ? ` and ${count(old.length - 1, 'other file')}` : '';
  for (const { source = '' } of unwanted) {
    if (!hidden.has(source)) continue;
    problems.warn({
      path: source,
      message: `This page is now hidden, but may still show in ${old[0].path}${others}, which could not be built again.`,
      remedy: 'Mend the errors before you publish the site.',
    });
  }
}

function warnOfOtherTargets(
  wanted: ReadonlySet<string>,
  manifest: Manifest,
  { project: { plan, problems }, index }: Finished,
): void {
  if (plan.settings.drafts) return;
  for (const { target, files } of manifest.others) {
    const drafts = files.filter(
      ({ path, source = '', draft }) =>
        (draft ?? index.hidden.has(source)) &&
        !wanted.has(path) &&
        within(plan.siteRoot, path) &&
        statOf(path),
    );
    if (!drafts[0]) continue;
    problems.warn({
      path: drafts[0].path,
      message: `The site root still holds ${count(drafts.length, 'draft')} that the target "${target}" wrote.`,
      remedy: 'Clean the folder before you publish it, or give that target a folder of its own.',
    });
  }
}

/** Those that an entry with `copy` matches, since it heeds no front matter. */
export function warnOfCopiedDrafts({ project: { plan, problems }, stage }: Finished): void {
  for (const {
    page: { entry, source },
  } of stage.outputs) {
    if (!entry.copy || source === undefined || NO_PROSE.test(source)) continue;
    const values = frontMatterOf(source, plan.settings.zone);
    if (!isOn(valueAt(values, 'draft')) && !isOff(valueAt(values, 'published'))) continue;
    problems.warn({
      path: source,
      line: 1,
      message: 'This file has the front matter of a draft, but it is copied, and so is published.',
      remedy: `Leave it out of that entry's "src" with "!${within(entry.cwd ?? '.', source) ?? source}".`,
    });
  }
}

function frontMatterOf(path: string, zone: Zone): unknown {
  try {
    const block =
      FENCE.test(readStart(path, 64).toString('latin1')) &&
      likelyBlock(textIn({ file: path }), true);
    if (!block) return undefined;
    if (block.language === 'json') return JSON.parse(block.matter);
    // Only the lines that matter, since the rest of a draft's may well be unfinished.
    const matter = block.matter.match(/^["']?(?:draft|published)\b.*/gm)?.join('\n') ?? '';
    const begins = { line: block.line };
    return block.language === 'toml'
      ? parseToml(matter, begins, zone)
      : yamlParser(zone)(matter, begins)[0];
  } catch {
    return undefined;
  }
}
