import type { Awaitable, Component, Context, Site } from '../../component';
import { applyEdits } from '../../formats/html';
import { takeAfterTags } from '../../kit/after-tags';
import { IMAGE_QUERIES } from '../../kit/images/orders';
import { LIST_QUERIES } from '../../kit/list-filters';
import { markdownLayoutTest } from '../../kit/markdown-layouts';
import { addLocals, rendererOf } from '../../kit/swig';
import { PARAM_KINDS, type SwigParams } from '../../kit/swig/params';
import {
  hasOpener,
  optsOut,
  shield,
  syntaxRightAhead,
  syntaxOf,
  takeTemplateValues,
  type TemplateValue,
} from '../../kit/tags';
import { LINK_QUERIES } from '../../kit/targets';
import { layoutOf } from '../../kit/templates';
import { andThen, attempt, firstAnswer } from '../../util/awaitable';
import { BuildError } from '../../util/error';

export type { SwigParams };

/** Runs the content as a swig template, then the layout with the result as `body`. */
export const swig: Component<SwigParams> = {
  params: PARAM_KINDS,
  queries: { ...LINK_QUERIES, ...LIST_QUERIES, ...IMAGE_QUERIES },
  traits: (params) => ({
    ...(!params.layoutOnly && { runsTags: syntaxOf(params) }),
    hasMarkdownLayout: markdownLayoutTest(() => ['.html']),
  }),

  format(content, context, params, site) {
    const renderer = rendererOf(params, site);
    addLocals(context, params);
    if (!runsContent(context, params, site)) return content;

    const subject = { context, isTrusted: true };
    const run = (text: string): Awaitable<string> =>
      hasOpener(text, syntaxOf(params)) ? renderer.renderText(text, context, subject) : text;
    const work = takeAfterTags(context);
    const printed = andThen(
      firstAnswer(takeTemplateValues(context), (value) => runValue(value, run)),
      () => run(withCallsAsText(work?.template ?? content, params, site)),
    );
    const result = work ? andThen(printed, (text) => work.finish(text)) : printed;
    return syntaxRightAhead(site) && !layoutOf(params.layout, context, site)
      ? andThen(result, (text) => finished(text, site))
      : result;
  },

  hasLayout: (context, params, site) => layoutOf(params.layout, context, site) !== undefined,

  wrap(body, context, params, site) {
    const layout = layoutOf(params.layout, context, site);
    if (!layout) return body;
    Object.assign(context, { body });
    const isTrusted = runsContent(context, params, site);
    const result = rendererOf(params, site).renderLayout(layout, context, {
      context,
      body,
      isTrusted,
    });
    return isTrusted ? andThen(result, (text) => finished(text, site)) : result;
  },
};

/** Puts its result in the value's place. A mistake is looked for in the file that has its line. */
function runValue(
  { holder, key, path, typed }: TemplateValue,
  run: (text: string) => Awaitable<string>,
): Awaitable<undefined> {
  const result = attempt(
    () => run(holder[key] as string),
    (error) => {
      if (!(error instanceof BuildError) || !error.where.span) throw error;
      const { content, offset, length } = error.where.span;
      const [tag = ''] = content.slice(offset, offset + length).split('\n');
      const line = typed.split('\n').find((one) => one.includes(tag));
      throw new BuildError(`In "${path}": ${error.message}`, {
        ...error.where,
        typed: line?.trim(),
      });
    },
  );
  return andThen(result, (html) => void (holder[key] = html));
}

/** The calls of shortcodes look like tags, and are for a later step. */
function withCallsAsText(content: string, params: SwigParams, site: Site): string {
  if (!site.laterSteps.some(({ traits }) => traits.readsShortcodes)) return content;
  const { callTagsIn } =
    require('../../formats/shortcodes') as typeof import('../../formats/shortcodes');
  const edits = callTagsIn(content).map(({ start, end }) => {
    return { start, end, text: shield(content.slice(start, end), syntaxOf(params)) };
  });
  return applyEdits(content, edits);
}

function runsContent(context: Context, params: SwigParams, site: Site): boolean {
  return !params.layoutOnly && !optsOut(context, site);
}

/** What swig has printed is text: a second swig step must not run the braces of a title or of code. */
function finished(result: string, site: Site): string {
  const ahead = syntaxRightAhead(site);
  return ahead ? shield(result, ahead) : result;
}
