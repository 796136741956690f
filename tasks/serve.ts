import { startPreview } from '../lib/serve/preview';
import { toText } from '../lib/util/values';
import { configFilesOf, notingReads } from './config-files';
import { flag } from './flags';
import { failure, print, report } from './report';
import { chosenTargets, gruntfileOf, requestFor } from './request';

/** `grunt jstatic-serve[:target]`. It runs until it is stopped, or gives the reason why it cannot. */
export async function run(grunt: IGrunt, task: grunt.task.ITask): Promise<string | undefined> {
  const [target = '', ...others] = chosenTargets(grunt, task.args[0]);
  const port = grunt.option<unknown>('port') ?? 8080;
  const host = grunt.option<unknown>('host') ?? '127.0.0.1';
  if (!/^\d+$/.test(toText(port)) || Number(port) > 65_535)
    return 'Give the port as a number, like --port=8080.';
  if (typeof host !== 'string' || host === '')
    return 'Give the host as an address, like --host=0.0.0.0.';
  if (others.length > 0)
    print(grunt, `Previewing "${target}". For another target, run ${task.name}:${others[0]}.`);

  if (flag(grunt, 'drafts'))
    print(
      grunt,
      'Drafts go into the site. Stop the preview and build again before you publish it.',
    );

  const url = await startPreview({
    target,
    host,
    port: Number(port),
    request: (read) => notingReads(grunt, read, () => requestFor(grunt, 'jstatic', target)),
    configFiles: configFilesOf(gruntfileOf(grunt)),
    onBuilt(result, started) {
      report(grunt, result, started);
      if (result.problems.hasErrors()) print(grunt, failure(grunt, result));
    },
    onNotice: (message) => print(grunt, message),
  });
  print(grunt, `Serving ${url} (Ctrl+C stops it)`);
  return new Promise(() => undefined);
}
