import { checkSite } from '../lib/check/check';
import { Checker } from '../lib/plan/check';
import { makePlan } from '../lib/plan/plan';
import { printProblems } from '../lib/report/print';
import { Problems } from '../lib/report/problems';
import { count } from '../lib/util/suggest';
import { toList } from '../lib/util/values';
import { print } from './report';
import { chosenTargets, requestFor } from './request';

/** `grunt jstatic-check[:target]`. Gives the reason for failing, if it fails. */
export function run(grunt: IGrunt, task: grunt.task.ITask): string | undefined {
  const problems = new Problems();
  for (const target of chosenTargets(grunt, task.args[0])) {
    const request = requestFor(grunt, 'jstatic', target);
    const check = new Checker(problems, request.gruntfile, [task.name]);
    const given = {
      ...grunt.config.get<object>([task.name, 'options'] as never),
      ...grunt.config.get<object>([task.name, target, 'options'] as never),
    };
    const ignore = toList(
      check.values(given, { ignore: ['string', 'list', 'object'] }, 'option').ignore,
    );
    const patterns = ignore.filter(
      (one): one is string | RegExp =>
        one instanceof RegExp || (typeof one === 'string' && one !== ''),
    );
    if (patterns.length < ignore.length)
      check.at('ignore').error('"ignore" takes only patterns and regular expressions.');

    const planning = new Problems();
    const plan = makePlan(request, planning);
    for (const error of planning.errors) problems.error(error);
    if (planning.hasErrors()) continue;
    const { files, references } = checkSite(plan, patterns, problems);
    print(
      grunt,
      `Checked ${count(references, 'reference')} in ${count(files, 'file')} of "${plan.siteRoot}".`,
    );
  }

  for (const block of printProblems(problems.warnings, 'warning')) print(grunt, block);
  for (const block of printProblems(problems.errors, 'error', { all: true })) print(grunt, block);
  return problems.hasErrors() ? `${count(problems.errors.length, 'error')}.` : undefined;
}
