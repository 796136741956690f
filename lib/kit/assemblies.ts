/**
 * A page's Markdown may be put together from several files. Later steps see only the result, so a
 * mistake that they find is traced back to its file through this.
 */
import type { Site } from '../component';

export interface Origin {
  /** Absent for the page's own content. */
  path?: string;
  /** From 1: in that file, or in the content. */
  line: number;
}

export interface Assembly {
  /** The page's own. */
  content: string;
  /** What was converted. */
  markdown: string;
  /** The same lines, with each shortcode as it was typed. */
  typed: string;
  /** Of each of those lines. */
  origins: Origin[];
}

/** By `site.rendering`. Each is worked out only for a page that has a mistake. */
const assemblies = new WeakMap<object, () => Assembly>();

export function noteAssembly(make: () => Assembly, site: Site): void {
  let assembly: Assembly | undefined;
  assemblies.set(site.rendering, () => (assembly ??= make()));
}

export function assemblyOf(rendering: object): Assembly | undefined {
  return assemblies.get(rendering)?.();
}
