/** The part of `site` that reports mistakes, and puts each at its file and line. */
import type { Site, Where } from '../component';
import { assemblyOf } from '../kit/assemblies';
import { contentOf } from '../pages/content';
import { nameOf, type PageState } from '../pages/page';
import type { PageRecord } from '../pages/pages';
import type { Project } from '../pages/project';
import type { Step } from '../plan/chain';
import type { PlannedEntry } from '../plan/plan';
import { locate, problemOf, type ErrorContext } from '../report/locate';
import { BuildError } from '../util/error';
import { wrongPhase, type Pass, type Running } from './pass';

/** What is needed to locate a problem in `step`. It is about the page that `about` names, or else `page`. */
export function errorContextOf(
  { request, files }: Project,
  pass: Pass,
  step: Step | undefined,
  page: PageState | undefined,
  about?: unknown,
): ErrorContext {
  const where = about instanceof BuildError ? about.where : (about as Where | undefined);
  const named = typeof where?.context === 'object' ? pass.pageOf(where.context) : undefined;
  const subject = named ?? page;
  return {
    gruntfile: request.gruntfile,
    filesRead: () => files.read,
    assembly: () => (named ? undefined : assemblyOf(pass.queries.trackers.current.state.rendering)),
    step,
    page: subject && {
      source: subject.source,
      given: subject.given,
      get text() {
        return subject.sourceFile?.text ?? '';
      },
      get content() {
        const content = contentOf(subject.content);
        return typeof content === 'string' ? content : '';
      },
    },
  };
}

/** Reports an error of pass 1, and takes the page out of the build. */
export function failPage(
  project: Project,
  pass: Pass,
  step: Step | undefined,
  page: PageRecord,
  error: unknown,
): void {
  const around = errorContextOf(project, pass, step, page, error);
  project.problems.error(problemOf(error, around), nameOf(page));
  pass.editing?.pages.failed.add(nameOf(page));
  page.failed = true;
}

export function reporting(
  project: Project,
  running: Running,
  entry: PlannedEntry,
  step: () => Step,
): Pick<Site, 'warn' | 'inform' | 'error' | 'fail'> {
  return {
    warn(message, where = {}) {
      const { pass } = running;
      const { task, trace } = running.trackers.current;
      trace.warnings.push(
        locate(message, where, errorContextOf(project, pass, step(), task.page, where)),
      );
    },
    inform(message) {
      const { pass } = running;
      if (!pass.editing) throw wrongPhase('inform', pass, 'preprocess', 'collect', 'finish');
      // The cache does not keep notices, so the hook must run again to repeat this one.
      pass.queries.noteUncacheable('has something to tell');
      project.problems.notices.add(message);
    },
    error: (message, where) => new BuildError(message, where),
    fail(context, error) {
      const { pass } = running;
      if (!pass.editing) throw wrongPhase('fail', pass, 'preprocess', 'collect', 'finish');
      failPage(project, pass, step(), pass.editing.pages.recordOf(context, entry), error);
    },
  };
}
