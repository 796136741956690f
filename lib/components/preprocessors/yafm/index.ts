import { posix } from 'node:path';
import type { Component, Context, Page, Site } from '../../../component';
import { parseData } from '../../../formats/data';
import {
  jsonHeader,
  likelyBlock,
  splitFrontMatter,
  startsWithKey,
  type Block,
} from '../../../formats/front-matter';
import { parseJson } from '../../../formats/json';
import { parseToml } from '../../../formats/toml';
import { yamlBatches, yamlParser } from '../../../formats/yaml';
import { zoneOf } from '../../../kit/options';
import { checkValues, readDates } from '../../../kit/side-data';
import { withExt } from '../../../util/paths';
import { describe, isPlainObject } from '../../../util/values';
import { warnOfNearMisses } from './near-misses';
import { checkAround, checkUnread } from './unread';

export interface YafmParams {
  /** Read several blocks of front matter as several pages, numbered from 0. */
  multi?: boolean;
  /** The keys whose text is read as a date. Default: `date`, `publishTime` and `updated`. */
  dateFields?: string[];
  /** Also read a JSON object at the start of a source, with no fences, as front matter. */
  json?: boolean;
  /** The source is a YAML, JSON or TOML file, and all of it is front matter. */
  dataOnly?: boolean;
}

interface Prepared {
  take(matter: string): unknown;
}

/** Moves YAML, TOML or JSON front matter from the content into the context. */
export const yafm: Component<YafmParams> = {
  params: { multi: 'boolean', dateFields: 'list', json: 'boolean', dataOnly: 'boolean' },
  cachePreprocess: true,

  prepare(sources, { dataOnly }, site): Prepared | undefined {
    if (sources.size < 2 || dataOnly) return undefined;
    const matters: string[] = [];
    for (const source of sources.values()) {
      const block = likelyBlock(source);
      if (block?.language === 'yaml') matters.push(block.matter);
    }
    return { take: yamlBatches(matters, zoneOf(site)) };
  },

  preprocess(content, context, params, site) {
    if (params.dataOnly && context.srcPath !== undefined) {
      declare(dataIn(content, context.srcPath, params, site), context, params, site);
      return '';
    }
    const header = params.json ? jsonHeader(content) : undefined;
    const blocks = header ? [header] : splitFrontMatter(content, params.multi, true);
    const [first] = blocks;
    const values = first && valuesOf(first, params, site);
    if (!values) {
      checkUnread(content, context, site);
      return content;
    }
    if (!params.multi) {
      declare(values, context, params, site);
      checkAround(content, first, values, context, site);
      return first.content;
    }
    return blocks.map((block, index): Page => {
      const own = { ...context, basename: `${context.basename}${index}` };
      const { destPath } = context;
      if (destPath) site.move(own, withExt(destPath, `${index}${posix.extname(destPath)}`));
      declare(valuesOf(block, params, site) ?? {}, own, params, site);
      return { content: block.content, context: own };
    });
  },

  // Only now is it known which pages are published: a later step may act on any key.
  finish: (pages, _, site) =>
    warnOfNearMisses(
      pages.map(({ context }) => context),
      site,
    ),
};

function declare(
  values: Record<string, unknown>,
  context: Context,
  params: YafmParams,
  site: Site,
): void {
  readDates(values, (key) => ({ key }), site, params.dateFields);
  site.declare(context, values);
}

/** The keys and values of a source that is a data file. */
function dataIn(
  text: string,
  path: string,
  { multi }: YafmParams,
  site: Site,
): Record<string, unknown> {
  if (multi) {
    throw site.error('"dataOnly" makes one page of a file, so it cannot go with "multi".', {
      param: 'dataOnly',
      remedy: 'To make a page of each item in a list, use the step "paginate".',
    });
  }
  // `readData` gives the warning that any empty data file gets.
  const value = text.trim() === '' ? site.readData(path) : parseData(text, path, zoneOf(site));
  return checkValues(value, path, site);
}

/** The block's keys and values; `undefined` if it turns out to be prose between two rules. */
function valuesOf(
  block: Block,
  params: YafmParams,
  site: Site,
): Record<string, unknown> | undefined {
  const { language, matter, line } = block;
  if (language === 'json') {
    const value = matter.trim() === '' ? {} : parseJson('\n'.repeat(line - 1) + matter);
    if (isPlainObject(value)) return value;
    throw site.error(`Front matter must hold keys and values, but this is ${describe(value)}.`, {
      line,
    });
  }
  const parse = (): unknown => {
    const zone = zoneOf(site);
    if (language === 'toml') return parseToml(matter, { line }, zone);
    return (
      (site.prepared as Prepared | undefined)?.take(matter) ??
      site.once(params, 'parser', () => yamlParser(zone))(matter, { line })[0] ??
      {}
    );
  };

  let values: unknown;
  try {
    values = parse();
  } catch (error) {
    if (language === 'toml' || startsWithKey(matter) || /^[\w-]+:\s/m.test(matter)) throw error;
  }
  if (isPlainObject(values)) return values;
  if (startsWithKey(matter)) {
    throw site.error(`Front matter must hold keys and values, but this is ${describe(values)}.`, {
      line,
      remedy: 'Write a colon and a space after each key, like title: Hello.',
    });
  }
  site.warn('What follows this fence holds no keys, so it is kept as content.', {
    line: line - 1,
    remedy: 'For a rule at the top of a page, write ***.',
  });
  return undefined;
}
