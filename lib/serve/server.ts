/** Serves the site root as its host will, and tells open pages how the last build went. */
import { once } from 'node:events';
import { readFileSync, realpathSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import send from 'send';
import type { Glimpse } from '../glimpse';
import type { StagedFile } from '../pass-two/live';
import { statOf } from '../util/disk';
import { BuildError, codeOf, messageOf, reasonOf } from '../util/error';
import { isHidden, isHtml, join, splitName, within } from '../util/paths';
import { INDEX_FILES, decodePath, splitUrl } from '../util/urls';
import { CLIENT, CLIENT_PATH, EVENTS_PATH, type Status } from './client';
import { localiseText, previewHtml, type Alias } from './rewrite';

export interface Mount {
  siteRoot: string;
  /** The path of the site on its host, with a slash at each end. */
  base: string;
  aliases: Alias[];
  /** Whether `/about` is served from `about.html`. */
  cleanUrls: boolean;
  /** Set where the site root holds more than the site: the only files to serve. */
  only?: ReadonlySet<string>;
}

interface Found {
  file: string;
  /** Its new text, if that is not in the site yet. */
  early?: string;
}

const LOOPBACK = /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[?::1\]?)$/i;
const TEXT_TYPES: Record<string, string | undefined> = {
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
};
const NOT_FOUND = '<!doctype html><title>Not found</title><h1>Not found</h1>';

export class Server {
  mount?: Mount;
  private status: Status = { version: '', assets: '', messages: [] };
  /** Each open page's connection, and its path. */
  private readonly listeners = new Map<ServerResponse, string>();
  /** Set while a build renders. */
  private building?: { stagedFile: StagedFile; ended: Promise<unknown> };
  private glimpse?: Glimpse & { signal: AbortSignal };
  private readonly http = createServer((request, response) => {
    this.answer(request, response).catch((error: unknown) =>
      reply(response, 500, 'text/plain', messageOf(error)),
    );
  });

  constructor(private readonly host: string) {}

  /** Gives the URL of the server's root, without its last slash. */
  listen(port: number): Promise<string> {
    return new Promise((done, fail) => {
      this.http.once('error', (cause) => {
        const isTaken = codeOf(cause) === 'EADDRINUSE';
        const message = isTaken
          ? `Port ${port} is in use. Choose another, like --port=${port + 1}.`
          : `Cannot listen on ${this.host}, port ${port}: ${reasonOf(cause)}.`;
        fail(new BuildError(message, { cause }));
      });
      this.http.listen(port, this.host, () => {
        const name = this.host.includes(':') ? `[${this.host}]` : this.host;
        done(`http://${name}:${(this.http.address() as AddressInfo).port}`);
      });
    });
  }

  announce(status: Status): void {
    this.status = status;
    for (const listener of this.listeners.keys()) this.tell(listener);
  }

  isOutput(path: string): boolean {
    const { mount } = this;
    if (!mount) return false;
    return mount.only ? mount.only.has(path) : within(mount.siteRoot, path) !== undefined;
  }

  /** Serves a page as given, until `signal` or until a build can. */
  serveGlimpse(glimpse: Glimpse, signal: AbortSignal): void {
    this.glimpse = { ...glimpse, signal };
  }

  /** Serves a build's files before they are in the site, until `signal`. Returns whether an open page has changed. */
  async serveEarly(stagedFile: StagedFile, signal: AbortSignal): Promise<boolean> {
    this.glimpse = undefined;
    const building = (this.building = { stagedFile, ended: once(signal, 'abort') });
    signal.addEventListener(
      'abort',
      () => this.building === building && (this.building = undefined),
    );
    const open = await Promise.all(
      [...new Set(this.listeners.values())].map((path) => this.fileFor(path)),
    );
    return !signal.aborted && open.some((found) => found?.early !== undefined);
  }

  private tell(listener: ServerResponse): void {
    listener.write(`retry: 500\ndata: ${JSON.stringify(this.status)}\n\n`);
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // Otherwise any web page could read the preview, by pointing a name of its own at this machine.
    const name = request.headers.host?.replace(/:\d+$/, '') ?? '';
    if (LOOPBACK.test(this.host) && !LOOPBACK.test(name))
      return reply(
        response,
        403,
        'text/plain',
        'To serve other names than localhost, give --host.',
      );
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return reply(response, 405, 'text/plain', 'The preview only serves files.');

    const [path, query] = splitUrl(request.url ?? '/');
    if (path === CLIENT_PATH) return reply(response, 200, 'text/javascript', CLIENT);
    if (path === EVENTS_PATH) {
      response.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' });
      response.on('close', () => this.listeners.delete(response));
      this.listeners.set(response, new URLSearchParams(query).get('page') ?? '');
      return this.tell(response);
    }

    const { base = '/' } = this.mount ?? {};
    const redirect = (to: string): void =>
      void response
        .writeHead(302, {
          Location: to.replace(/^[/\\]+/, '/').replace(/[^!-~]+/g, encodeURI) + query,
        })
        .end();

    const [wanted, start] = [decodePath(path), decodePath(base)];
    if (wanted !== start && (wanted === '/' || `${wanted}/` === start)) return redirect(base);
    const found = await this.fileFor(path);
    if (found) return this.serve(found, 200, request, response);
    if (!wanted.endsWith('/') && (await this.fileFor(`${path}/`))) return redirect(`${path}/`);

    const notFound = await this.find('404.html');
    if (notFound) this.serve(notFound, 404, request, response);
    else reply(response, 404, 'text/html', previewHtml(NOT_FOUND, [], this.status));
  }

  /** The file for a URL's path. */
  private async fileFor(path: string): Promise<Found | undefined> {
    const [wanted, start] = [decodePath(path), decodePath(this.mount?.base ?? '/')];
    if (!wanted.startsWith(start)) return undefined;
    const inside = wanted.slice(start.length);
    const endings = this.mount?.cleanUrls ? ['', '.html'] : [''];
    for (const name of wanted.endsWith('/') ? INDEX_FILES : endings) {
      const found = await this.find(inside + name);
      if (found) return found;
    }
    return undefined;
  }

  /** The file for a path from the site root, if it is one that may be served. */
  private async find(inside: string): Promise<Found | undefined> {
    const { mount, building, glimpse } = this;
    if (!mount || /[\\\0]/.test(inside) || isHidden(inside.replace(/^\.well-known\//, '')))
      return undefined;
    const { siteRoot, only } = mount;
    const file = join(siteRoot, inside);
    if (!within(siteRoot, file)) return undefined;

    if (glimpse?.dest === file && !glimpse.signal.aborted && typeOf(file))
      return { file, early: glimpse.text };
    const staged = building && (await Promise.race([building.stagedFile(file), building.ended]));
    if (building !== this.building) return this.find(inside);
    if (typeof staged === 'string') {
      if (typeOf(file)) return { file, early: readFileSync(staged, 'utf8') };
      // Other files are streamed, and the commit would move one from under its reader.
      await building?.ended;
      return this.find(inside);
    }
    if (only?.has(file) === false || !statOf(file)?.isFile()) return undefined;
    const isInside = within(realpathSync(siteRoot), realpathSync(file));
    return isInside ? { file } : undefined;
  }

  private serve(
    { file, early }: Found,
    status: number,
    request: IncomingMessage,
    response: ServerResponse,
  ): void {
    const { aliases = [] } = this.mount ?? {};
    const type = typeOf(file);
    const text = (): string => early ?? readFileSync(file, 'utf8');
    if (type === 'text/html') {
      reply(response, status, type, previewHtml(text(), aliases, this.status));
    } else if (type && (early !== undefined || aliases.length > 0)) {
      reply(response, status, type, localiseText(text(), aliases));
    } else {
      response.setHeader('Cache-Control', 'no-store');
      send(request, encodeURIComponent(resolve(file)), { dotfiles: 'allow' }).pipe(response);
    }
  }
}

/** The type of a file that is served as text. */
function typeOf(file: string): string | undefined {
  return isHtml(file) ? 'text/html' : TEXT_TYPES[splitName(file)[1].toLowerCase()];
}

function reply(response: ServerResponse, status: number, type: string, body: string): void {
  response
    .writeHead(status, { 'Content-Type': `${type}; charset=utf-8`, 'Cache-Control': 'no-store' })
    .end(body);
}
