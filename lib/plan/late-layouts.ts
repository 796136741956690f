/**
 * A template step may come before `markdown`, so that its tags can write Markdown. But Markdown
 * converts nothing inside HTML, so that step's layout must wait, unless it is Markdown too.
 */
import type { Component } from '../component';
import type { HasMarkdownLayout } from '../kit/markdown-layouts';
import type { Step } from './chain';

/** Splits the last step with a layout before each `markdown` in two, one on either side of it. */
export function withLateLayouts(steps: readonly Step[]): Step[] {
  const chain: Step[] = [];
  for (const step of steps) {
    const at = step.traits.readsMarkdown
      ? chain.findLastIndex(({ component }) => 'wrap' in component)
      : -1;
    chain.push(step);
    const early = chain[at];
    const isMarkdown = early?.traits.hasMarkdownLayout as HasMarkdownLayout | undefined;
    if (!early || !isMarkdown) continue;

    const { component, traits } = early;
    const only = (forMarkdown: boolean): Component => ({
      ...component,
      hasLayout: (...args) =>
        component.hasLayout?.(...args) !== false && isMarkdown(...args) === forMarkdown,
    });
    chain[at] = {
      ...early,
      component: only(true),
      traits: { ...traits, hasMarkdownLayout: undefined },
    };
    const late = only(false);
    delete late.format;
    chain.push({ ...early, component: late, traits: { isLateLayout: true } });
  }
  return chain;
}
