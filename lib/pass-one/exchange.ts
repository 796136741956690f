/** Handing pages to a step, and taking back what it made of them. */
import type { Content, Page } from '../component';
import { contentOf, isContent, SourceText, textIn } from '../pages/content';
import { adoptDestPath, type PageRecord } from '../pages/pages';
import type { PlannedEntry } from '../plan/plan';
import type { BoundStep } from '../site/pass';
import { failPage } from '../site/reporting';
import { AT_STEP, BuildError } from '../util/error';
import { describe, isPlainObject } from '../util/values';
import type { PassOne } from './pass';

/** The text that a step gets for a page. */
export function textFor(page: PageRecord, { component }: BoundStep): string {
  const content = contentOf(page.content);
  if (typeof content === 'string') return content;
  return component.readsCopies === false ? '' : textIn(content);
}

/** Takes a step's content for a page. If that is the text that it was `given`, the page keeps its bytes. */
export function takeContent(page: PageRecord, content: Content, given: string): void {
  if (content === given) return;
  const { content: old } = page;
  page.content =
    old instanceof SourceText && typeof content === 'string' ? old.edited(given, content) : content;
}

const BEHIND = Symbol('page');

interface Exposed {
  [BEHIND]: { page: PageRecord; step: BoundStep };
}

/** The page behind one that a step has got, as the step uses its content. */
function collected({ [BEHIND]: { page } }: Exposed): PageRecord {
  page.isContentCollected = true;
  return page;
}

// One pair of accessors for all pages, so that V8 gives them one hidden class.
const CONTENT = {
  get(this: Exposed): string {
    return textFor(collected(this), this[BEHIND].step);
  },
  set(this: Exposed, text: string): void {
    const page = collected(this);
    takeContent(page, text, textFor(page, this[BEHIND].step));
  },
  enumerable: true,
};
const RAW = {
  get(this: Exposed): Content {
    return contentOf(collected(this).content);
  },
  set(this: Exposed, content: Content): void {
    collected(this).content = content;
  },
};

/** The page as a step gets it. Its source is read only if the step looks at the content. */
export function expose(page: PageRecord, step: BoundStep): Page {
  const exposed = { context: page.context };
  Object.defineProperty(exposed, BEHIND, { value: { page, step } });
  Object.defineProperty(exposed, 'content', CONTENT);
  return Object.defineProperty(exposed, 'raw', RAW) as Page;
}

/** The records for the pages that a step returned. `given` has the context of each that it got. */
export function adopt(
  made: unknown[],
  step: BoundStep,
  entry: PlannedEntry,
  pass: PassOne,
  given: ReadonlyMap<unknown, unknown>,
): PageRecord[] {
  const { project, pages } = pass;
  let contexts: Set<unknown> | undefined;
  return made.map((item) => {
    const refuse = (): Error => wrongResult(step, item, 'pages, each { content, context }');
    if (!isPlainObject(item) || !isPlainObject(item.context)) throw refuse();
    const page = pages.recordOf(item.context, entry);
    if (given.get(item) !== item.context) {
      const { content = '', raw } = item;
      if (typeof content !== 'string' || (raw !== undefined && !isContent(raw))) throw refuse();
      const isNew = !(contexts ??= new Set(given.values())).has(item.context);
      const { source = '' } = page;
      if (raw !== undefined && typeof raw !== 'string') page.content = raw;
      // A new page in a copy entry that is given no text is one more copy of its source.
      else if (entry.copy && isNew && content === '' && project.files.sources.has(source))
        page.content = { file: source };
      else takeContent(page, raw ?? content, textFor(page, step));
    }
    try {
      if (!page.failed) adoptDestPath(page);
    } catch (error) {
      failPage(project, pass, step, page, error);
    }
    return page;
  });
}

export function wrongResult(step: BoundStep, result: unknown, expected: string): BuildError {
  return new BuildError(
    `The step ${step.type} must return ${expected}, but gave ${describe(result)}.`,
    AT_STEP,
  );
}
