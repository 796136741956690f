/** Runs compiled templates. Generated code calls the public methods, as `_r`. */
import type { Awaitable, Context, Site } from '../../component';
import { asParagraphs } from '../../formats/paragraph';
import { isoString, type Zone } from '../../formats/zone';
import { BuildError } from '../../util/error';
import { escapeHtml, escapeJson } from '../../util/escape';
import { folderOf } from '../../util/paths';
import { suggest } from '../../util/suggest';
import {
  copyData,
  describe,
  getOrMake,
  isList,
  isPlainObject,
  setOwn,
  toText,
} from '../../util/values';
import { checkNoCycle, outputKindOf, type OutputKind } from '../template-files';
import { BODY_ELSEWHERE, warnOfLostBody, type Lookup } from '../templates';
import { FUNCTIONS, makeNamespaces } from './built-ins';
import type { CompileOptions, Scope, Template, TemplateName } from './compile';
import { swigFilters } from './library';
import { Loader } from './loader';
import { itemsOf, loopValue } from './loops';
import type { SwigParams } from './params';
import { Runner, type Subject } from './runner';
import { decodeEntities, StrippedTexts } from './stripped';
import type { Escaping } from './tags';
import { whereIs } from './tree';

export class Renderer extends Runner {
  private readonly loader: Loader;
  private namespaces?: Record<string, object>;
  /** By the page's context, which lasts from its content to its layout. */
  private strippedTexts?: WeakMap<Context, StrippedTexts>;
  /** By `site.rendering`: what `set` has captured. */
  private captures?: WeakMap<object, Set<string>>;

  constructor(
    private readonly options: CompileOptions,
    private readonly zone: Zone,
    params: SwigParams,
    site: Site,
  ) {
    super(site);
    this.loader = new Loader(options, params, site);
  }

  renderText(text: string, scope: Scope, subject: Subject): Awaitable<string> {
    return this.about(subject, () => this.run(this.loader.fromText(text), scope));
  }

  renderLayout(
    layout: Pick<Lookup, 'name' | 'from' | 'where'>,
    scope: Scope,
    subject: Subject,
  ): Awaitable<string> {
    return this.about(subject, () => {
      const template = this.loader.fromName(layout, 'layout', this.output, 'layout');
      return this.runLayout(template as Template, scope, []);
    });
  }

  /** Runs a file, which sees `values` over the page's variables. What it sets stays inside it. */
  renderPartial(path: string, values: Scope, subject: Subject): Awaitable<string> {
    return this.about(subject, () =>
      this.run(
        this.loader.fromPath(path, 'partial', this.output),
        this.scope(subject.context, values),
      ),
    );
  }

  private get output(): OutputKind {
    return (this.subject.output ??= outputKindOf(this.subject.context));
  }

  /** Loads the template that the running tag names. */
  private named(
    { name, isLiteral }: TemplateName,
    use: 'extends' | 'required' | 'optional',
  ): Template | undefined {
    if (toText(name) === '' && use !== 'optional') {
      throw new BuildError('The name of the template is empty.', {
        remedy: isLiteral
          ? undefined
          : 'A name without quotes is a variable. If this is Liquid\'s syntax, write "file.html".',
      });
    }
    const file = this.at?.source.path ?? this.subject.context.srcPath;
    const from = isLiteral ? 'code' : this.subject.isTrusted ? 'data' : 'page';
    const except = use === 'extends' ? file : undefined;
    const wanted = { name: toText(name), from, beside: file && folderOf(file), except } as const;
    const role = use === 'extends' ? 'layout' : 'partial';
    return this.loader.fromName(
      wanted,
      role,
      this.output,
      use === 'optional' ? undefined : 'template',
    );
  }

  /** Runs a layout around the subject's `body`. `inner` has the paths of those that made that. */
  private runLayout(template: Template, scope: Scope, inner: readonly string[]): Awaitable<string> {
    const { subject } = this;
    return this.thenDo(this.run(template, scope, inner), () => {
      if (subject.mistaken && !subject.usesBody && subject.body?.trim())
        warnOfLostBody(subject.mistaken.name, whereIs(subject.mistaken.at), this.site);
    });
  }

  /** Runs a template with its defaults: as what it extends, and inside the layout that it names. */
  private run(
    template: Template,
    scope: Scope,
    inner: readonly string[] = [],
    chain: Template[] = [],
  ): Awaitable<string> {
    const { file, parent } = template;
    this.checkDepth(chain.push(template) - 1);
    this.subject.usesBody ||= template.usesBody;
    const restore = file?.defaults && this.setDefaults(scope, file.defaults);
    let result = parent
      ? this.after(template.define(this, scope, chain), () =>
          this.after(parent(this, scope), (name) =>
            this.run(this.named(name, 'extends') as Template, scope, inner, chain),
          ),
        )
      : template.main(this, scope, chain);
    if (file?.outer !== undefined) {
      const { outer, path } = file;
      result = this.after(result, (body) => this.wrap(body, outer, scope, [...inner, path]));
    }
    return restore ? this.thenDo(result, restore) : result;
  }

  private wrap(
    body: string,
    path: string,
    scope: Scope,
    inner: readonly string[],
  ): Awaitable<string> {
    checkNoCycle(inner, path);
    const { subject } = this;
    const restore = this.borrow(scope, ['body']);
    scope.body = body;
    this.subject = { context: subject.context, isTrusted: subject.isTrusted, body };
    const result = this.nested(() =>
      this.runLayout(this.loader.fromPath(path, 'layout', this.output), scope, inner),
    );
    this.subject = subject;
    return this.thenDo(result, restore);
  }

  private thenDo(result: Awaitable<string>, work: () => void): Awaitable<string> {
    return this.after(result, (text) => (work(), text));
  }

  /** Gives a function that takes them away again. */
  private setDefaults(scope: Scope, defaults: Scope): () => void {
    const lacking = Object.keys(defaults).filter((name) => scope[name] === undefined);
    const restore = this.borrow(scope, lacking);
    for (const name of lacking) scope[name] = copyData(defaults[name]);
    return restore;
  }

  /**
   * Gives a function that makes these names what they are now. One that is not the page's own must
   * not become so, or a `layout` in the site's data would be taken for the page's.
   */
  private borrow(scope: Scope, names: readonly string[]): () => void {
    const isPage = scope === this.subject.context;
    const own = names.map((name) =>
      (isPage ? this.site.isOwn(name) : Object.hasOwn(scope, name)) ? [scope[name]] : undefined,
    );
    return () =>
      names.forEach((name, index) => {
        if (own[index]) scope[name] = own[index][0];
        else Reflect.deleteProperty(scope, name);
      });
  }

  include(scope: Scope, name: TemplateName, isOptional: boolean): Awaitable<string> {
    const template = this.named(name, isOptional ? 'optional' : 'required');
    return template ? this.nested(() => this.run(template, scope)) : '';
  }

  import(outer: Scope, name: TemplateName): Awaitable<Scope> {
    const template = this.named(name, 'required') as Template;
    const scope = this.scope(outer);
    this.setDefaults(scope, template.file?.defaults ?? {});
    this.subject.usesBody ||= template.usesBody;
    const defined = this.nested(() => template.define(this, scope, [template]));
    return this.after(defined, () => ({ ...scope }));
  }

  /** The block as the first template from level `from` on has it. */
  block(scope: Scope, chain: Template[], name: string, from: number): Awaitable<string> {
    const level = chain.findIndex(({ blocks }, index) => index >= from && blocks.has(name));
    return chain[level]?.blocks.get(name)?.(this, scope, chain, name, level) ?? '';
  }

  macro(
    outer: Scope,
    names: string[],
    body: (scope: Scope) => Awaitable<string>,
  ): (...args: unknown[]) => Awaitable<string> {
    return (...args) => {
      const scope = this.scope(outer);
      names.forEach((name, index) => setOwn(scope, name, args[index]));
      return this.nested(() => body(scope));
    };
  }

  /** A scope inside `outer`. `values` may be another page, so each is read only when it is used. */
  scope(outer: Scope | null, values?: unknown): Scope {
    const scope = Object.create(outer) as Scope;
    for (const key of isPlainObject(values) ? Object.getOwnPropertyNames(values) : []) {
      Object.defineProperty(scope, key, {
        get: () => (values as Scope)[key],
        set(this: Scope, value: unknown) {
          setOwn(this, key, value);
        },
        configurable: true,
      });
    }
    return scope;
  }

  /** The object that a `set` writes into. */
  holder(scope: Scope, keys: string[]): unknown {
    return keys.reduce((outer: unknown, key, index) => {
      const inner =
        index === 0 || Object.hasOwn(outer as object, key) ? (outer as Scope)[key] : undefined;
      if (typeof inner === 'object' && inner !== null) return inner;
      throw new BuildError(
        `Cannot set a key in "${keys.slice(0, index + 1).join('.')}", which is not an object.`,
      );
    }, scope);
  }

  /**
   * Gives a function that sets the names for the next round, and tells whether there is one.
   * For an empty list it gives nothing.
   */
  loop(
    scope: Scope,
    list: unknown,
    [valueName, keyName]: [string, string?],
  ): (() => boolean) | undefined {
    const { keys, items } = itemsOf(list);
    const { length } = items;
    if (length === 0) return undefined;
    const restore = this.borrow(
      scope,
      keyName ? ['loop', valueName, keyName] : ['loop', valueName],
    );
    let index = -1;
    return () => {
      if (++index === length) {
        restore();
        return false;
      }
      const key = keys?.[index] ?? index;
      scope.loop = loopValue(index, length, key);
      scope[valueName] = items[index];
      if (keyName) scope[keyName] = key;
      return true;
    };
  }

  /** `once` leaves entities as they are, for a value that a filter has escaped in part. */
  print(value: unknown, escaping: Escaping | 'json'): string {
    if (value instanceof Promise)
      this.warn(
        'This value is a promise. Swig waits only for the result of a call.',
        'Await it where it is made, or give a function in its place.',
      );
    let text = value instanceof Date ? isoString(value, this.zone) : toText(value);
    if (!escaping) return text;
    if (escaping === 'json') return escapeJson(text);
    if (escaping !== 'js' && this.captures?.get(this.site.rendering)?.has(text)) return text;
    if (escaping !== 'once' && this.stripped()?.isIn(text)) text = decodeEntities(text);
    return escaping === 'html' ? escapeHtml(text) : toText(swigFilters.escape?.(text, escaping));
  }

  /**
   * For an expression that has `striptags`. Nothing holds what that gave once it is printed. `size` is
   * how many such texts there were before it ran.
   */
  printStripped(size = 0, value: unknown, escaping: Escaping | 'json'): string {
    const text = this.print(typeof value === 'string' ? this.noteStripped(value) : value, escaping);
    this.stripped()?.trim(size);
    return text;
  }

  /** Notes what a `set` has captured. Its values are escaped already, so it is printed as it is. */
  captured(html: string): string {
    this.captures ??= new WeakMap();
    getOrMake(this.captures, this.site.rendering, () => new Set<string>()).add(html);
    return html;
  }

  /** A paragraph of Markdown whose tags have run. A step in between may have changed its start tag. */
  paragraph(html: string): string {
    return html.startsWith('<p>') && html.endsWith('</p>') ? asParagraphs(html.slice(3, -4)) : html;
  }

  stripped(): StrippedTexts | undefined {
    return this.strippedTexts?.get(this.subject.context);
  }

  noteStripped(value: unknown): unknown {
    this.strippedTexts ??= new WeakMap();
    return getOrMake(this.strippedTexts, this.subject.context, () => new StrippedTexts()).add(
      value,
    );
  }

  warn(message: string, remedy?: string): void {
    this.site.warn(message, { ...(this.at && whereIs(this.at)), remedy });
  }

  /** The running tag prints a name that is undefined. */
  lacks(name: string): void {
    const { subject, at } = this;
    if (at && subject.body !== undefined && BODY_ELSEWHERE.includes(name))
      subject.mistaken ??= { name, at };
    if (this.options.isStrict)
      this.warn(`"${name}" is undefined.`, `If it may be, write ${name}|default("").`);
  }

  /** The object that has the function which is called by this bare name. */
  ownerOf(scope: Scope, name: string): Readonly<Scope> {
    const value = scope[name] ?? null;
    if (typeof value === 'function') return scope;
    if (value !== null) throw new BuildError(`"${name}" is called, but is ${describe(value)}.`);
    if (Object.hasOwn(FUNCTIONS, name)) return FUNCTIONS;
    this.warn(
      `"${name}" is called, but is undefined, so it gives nothing.`,
      Object.hasOwn(this.options.filters, name)
        ? `It is a filter: write value|${name}.`
        : (suggest(name, Object.keys(FUNCTIONS)) ??
            'Define or import a macro before it is called, or put a function in "extraContext".'),
    );
    return { [name]: () => '' };
  }

  namespace(scope: Scope, name: string): unknown {
    return scope[name] ?? (this.namespaces ??= makeNamespaces(this.site))[name];
  }

  /** The right side of `in`: a list has its items, text its parts, and an object its keys. */
  members(value: unknown): object {
    if (typeof value === 'object' && value !== null && !isList(value)) return value;
    const has = (_: object, key: string | symbol): boolean =>
      isList(value)
        ? value.some((item) => toText(item) === key)
        : key !== '' && toText(value).includes(String(key));
    return new Proxy({}, { has });
  }

  isBody(value: unknown): boolean {
    return value === this.subject.body;
  }

  isData(value: unknown): boolean {
    return typeof value === 'string' || isList(value);
  }
}
