/** Builds a site, serves it, and builds it again whenever something that it read changes. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Result } from '../build';
import { Builder } from '../builder';
import { writtenFiles } from '../output/manifest';
import type { StagedFile } from '../pass-two/live';
import { holdsProject } from '../plan/links';
import type { Request } from '../plan/request';
import { fileText } from '../report/locate';
import { printProblems } from '../report/print';
import type { Problem } from '../report/problems';
import { outdatedPackages } from '../util/packages';
import { publishedAt, splitPrefix } from '../util/urls';
import type { Versions } from './client';
import { inputsOf } from './inputs';
import { Server, type Mount } from './server';
import { Watcher } from './watcher';

/** Long enough for an open page to have reloaded. */
const REST = 300;
const GLIMPSE_WITHIN = 200;
/** Pass 1 keeps the server from answering, so it starts only after a page has had time to reload. */
const RELOAD_TAKES = 60;
/** Pages, stylesheets and feeds. A change to any other file reloads every open page. */
const NO_ASSET = /\.(?:html?|css|xml)$/i;

interface Preview {
  target: string;
  host: string;
  port: number;
  /** Reads the config, afresh for each build. It adds the files that this takes to `read`. */
  request(read: Set<string>): Request;
  /** The Gruntfile and the files that it has loaded, which cannot be loaded again. */
  configFiles: string[];
  onBuilt(result: Result, started: number): void;
  onNotice(message: string): void;
}

/** Gives the site's URL once the first build is over. The preview runs until the process ends. */
export async function startPreview(preview: Preview): Promise<string> {
  const server = new Server(preview.host);
  const origin = await server.listen(preview.port);
  await new Rebuilds(preview, server).start();
  return origin + (server.mount?.base ?? '/');
}

class Rebuilds {
  private readonly builder: Builder;
  private readonly watcher: Watcher;
  /** The text that each of the config's files had at the start. */
  private readonly config: Map<string, string>;
  /** What the site on disk is known by. */
  private onDisk: Versions = { version: randomUUID(), assets: randomUUID() };
  private messages: string[] = [];
  private notice: string | undefined;
  /** The files that changed since the last commit; unset if that is not known. */
  private changed: Set<string> | undefined;
  private running?: AbortController;
  /** What is to be done next, unless a save comes first. */
  private resting?: NodeJS.Timeout;
  /** The warnings of the last build that was reported. */
  private warnings: Problem[] = [];

  constructor(
    private readonly preview: Preview,
    private readonly server: Server,
  ) {
    this.builder = new Builder(preview.target);
    this.config = new Map(preview.configFiles.map((path) => [path, fileText(path)]));
    this.watcher = new Watcher(
      (paths) => void this.start(paths),
      (path) => server.isOutput(path),
    );
  }

  /**
   * A build that is under way is dropped, so that a save never waits for it. Only a follow-up, which
   * comes when nothing else is to be done, makes the deferred pages.
   */
  async start(paths?: ReadonlySet<string>, isFollowUp = false): Promise<void> {
    this.changed = paths && this.changed && new Set([...this.changed, ...paths]);
    clearTimeout(this.resting);
    this.running?.abort();
    const { signal } = (this.running = new AbortController());
    const isDropped = (): boolean => signal.aborted;
    const { builder, changed, preview, server } = this;

    const startTime = Date.now();
    if (changed?.size === 1) await this.showGlimpse([...changed].join(), signal);
    if (isDropped()) return;

    const started = performance.now();
    const version = randomUUID();
    const read = new Set(this.config.keys());
    const onRendering = async (stagedFile: StagedFile): Promise<void> => {
      if (isDropped()) return;
      if (await server.serveEarly(stagedFile, signal))
        server.announce({ ...this.onDisk, version, messages: this.messages });
    };
    const result = await builder.build(preview.request(read), {
      changed,
      live: { signal, postpones: !isFollowUp, onRendering },
    });
    if (isDropped()) return;
    this.running.abort();

    this.finish(result, version, started, isFollowUp);
    this.watcher.watch(inputsOf(result, read), startTime);
    const { committed, hasPostponed } = result;
    if (!committed) return;
    // A save is served first. Whether anything has changed that the watch did not tell of is looked into after that.
    this.resting = setTimeout(() => {
      if (changed && builder.filesChanged()) void this.start();
      // After another rest, so that a save does not wait for the look at the files and pass 1 together.
      else if (hasPostponed)
        this.resting = setTimeout(() => void this.start(new Set(), true), REST);
    }, REST);
  }

  private async showGlimpse(path: string, signal: AbortSignal): Promise<void> {
    const glimpse = await Promise.race([this.builder.glimpse(path), sleep(GLIMPSE_WITHIN)]);
    if (!glimpse || signal.aborted) return;
    this.server.serveGlimpse(glimpse, signal);
    this.server.announce({ ...this.onDisk, version: randomUUID(), messages: this.messages });
    await sleep(RELOAD_TAKES);
  }

  private finish(result: Result, version: string, started: number, isFollowUp: boolean): void {
    const { committed, problems } = result;
    const { preview, server } = this;
    server.mount = mountOf(result) ?? server.mount;
    // After a failure, the next build takes nothing on trust.
    this.changed = committed && new Set();
    const files = [...(committed?.written ?? []), ...(committed?.removed ?? [])];
    if (files.length > 0) {
      // A page that was served early had to do without these, so it must not pass for up to date.
      if (
        result.outputs.some(
          ({ page, digest, before }) => page.entry.onlyLinked && digest !== before,
        )
      )
        version = randomUUID();
      const assets = files.every((path) => NO_ASSET.test(path)) ? this.onDisk.assets : version;
      this.onDisk = { version, assets };
    }

    const news = this.whyRestart();
    this.messages = [...(news ? [news] : []), ...printProblems(problems.errors, 'error')];
    server.announce({ ...this.onDisk, messages: this.messages });
    // A follow-up tells only what the build before it has not.
    if (isFollowUp) problems.forgetWarnings(this.warnings);
    else this.warnings = problems.warnings;
    if (!isFollowUp || files.length + problems.errors.length + problems.warnings.length > 0)
      preview.onBuilt(result, started);
    if (news && news !== this.notice) preview.onNotice(news);
    this.notice = news;
  }

  private whyRestart(): string | undefined {
    const [edited] = [...this.config].find(([path, text]) => fileText(path) !== text) ?? [];
    const changed = edited ?? outdatedPackages().map((name) => `The package ${name}`)[0];
    return changed && `${changed} has changed. Restart jstatic-serve to use it.`;
  }
}

function mountOf({ plan }: Result): Mount | undefined {
  if (!plan) return undefined;
  const { siteRoot, settings } = plan;
  const [, base] = splitPrefix(settings.linkPrefix);
  const url = publishedAt(settings);
  const only = holdsProject(siteRoot) ? new Set(writtenFiles(siteRoot).keys()) : undefined;
  const aliases = url === undefined ? [] : [{ url, path: base }];
  return { siteRoot, base, aliases, cleanUrls: settings.cleanUrls, only };
}
