/** Finds and compiles a step's templates, each once a build. */
import type { Site } from '../../component';
import { controlsOf } from '../tags';
import { readTemplate, type OutputKind } from '../template-files';
import { findTemplate, requireTemplate, type Lookup } from '../templates';
import { compile, type CompileOptions, type Template } from './compile';
import type { SwigParams } from './params';

const ENDINGS = ['.html'];

/** A layout, and what it extends, may be wrapped in another layout. A partial is not. */
type Role = 'layout' | 'partial';

export class Loader {
  private lastText = '';

  constructor(
    private readonly options: CompileOptions,
    private readonly params: SwigParams,
    private readonly site: Site,
  ) {}

  /** A page's content. */
  fromText(text: string): Template {
    const make = (): Template => compile({ text }, this.options);
    // The pages that one source makes come in a row. Other texts are used once, and not worth keeping.
    const isRepeat = text === this.lastText;
    this.lastText = text;
    return isRepeat ? this.site.once(this.params, `text\n${text}`, make) : make();
  }

  /** Without a `noun`, a template that is missing is no error. */
  fromName(
    wanted: Omit<Lookup, 'roots' | 'endings'>,
    role: Role,
    output: OutputKind,
    noun?: string,
  ): Template | undefined {
    const { params, site } = this;
    const { from, beside, except, name } = wanted;
    const key = `find\n${output}\n${role}\n${from}\n${noun}\n${beside}\n${except}\n${name}`;
    return site.once(params, key, () => {
      const lookup = { ...wanted, roots: params.root, endings: ENDINGS };
      const path =
        noun === undefined ? findTemplate(lookup, site) : requireTemplate(lookup, noun, site);
      return path === undefined ? undefined : this.fromPath(path, role, output);
    });
  }

  fromPath(path: string, role: Role, output: OutputKind): Template {
    const { params, site, options } = this;
    return site.once(params, `compile\n${output}\n${role}\n${path}`, () => {
      const layouts = role === 'layout' ? { roots: params.root, endings: ENDINGS } : undefined;
      const openers = controlsOf(options.syntax).map(([opener]) => opener);
      const file = readTemplate(path, { output, layouts, openers }, site);
      return Object.assign(compile(file, options), { file });
    });
  }
}
