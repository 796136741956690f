/** Recognising the tags of other template languages, in pages that were moved over from their sites. */
import { BuildError, messageOf } from '../../util/error';
import type { Tag } from './tree';

const INCLUDE = '{% include "file.html" with { key: "value" } %}';
const CONDITIONS = '{% if a == 1 %} … {% elseif a == 2 %} … {% endif %}';

const LIQUID_TAGS: Record<string, string> = {
  assign: '{% set name = value %}',
  capture: '{% set name %} … {% endset %}',
  case: CONDITIONS,
  when: CONDITIONS,
  comment: '{# … #}',
  cycle: '{{ loop.cycle("odd", "even") }}',
  decrement: '{% set name -= 1 %}',
  increment: '{% set name += 1 %}',
  echo: '{{ value }}',
  elsif: '{% elseif … %}',
  highlight: 'a fenced code block, in Markdown',
  include_relative: INCLUDE,
  render: INCLUDE,
  layout: '{% extends "file.html" %}',
  link: '{{ "page.md"|link }}',
  post_url: '{{ "page.md"|link }}',
  liquid: 'one tag for each statement',
  tablerow: '{% for item in list %}',
  unless: '{% if not (…) %}',
};

const LIQUID_FILTERS: Record<string, string> = {
  absolute_url: 'absolute',
  relative_url: 'link after the path of a source, as in {{ "css/main.css"|link }}',
  append: 'add(…)',
  concat: 'add(…)',
  plus: 'add(…)',
  date_to_string: 'date("d M Y")',
  date_to_long_string: 'date("d F Y")',
  date_to_xmlschema: 'date("c")',
  downcase: 'lower',
  upcase: 'upper',
  escape_once: 'escape',
  xml_escape: 'escape',
  cgi_escape: 'url_encode',
  group_by: 'groupBy("key")',
  jsonify: 'jsonStringify',
  markdownify: 'markdown',
  size: 'length',
  slugify: 'slug',
  strip_html: 'striptags',
  truncatewords: 'truncate(…)',
  where: 'having("key", value)',
};

const HUGO_WORDS: Record<string, string> = {
  range: '{% for item in list %} … {% endfor %}',
  if: '{% if name %} … {% endif %}',
  with: '{% if name %} … {% endif %}',
  define: '{% block name %} … {% endblock %}',
  block: '{% block name %} … {% endblock %}',
  partial: INCLUDE,
  partialCached: INCLUDE,
  template: INCLUDE,
};

const lookUp = (table: Record<string, string>, key = ''): string | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

/** Each gives our spelling of a tag that is in its language. `code` has no text inside its quotes. */
type Speller = (tag: Tag, code: string, isFilter: (name: string) => boolean) => string | undefined;

const hugo: Speller = ({ name }, code) => {
  if (name !== '') return undefined;
  if (/^[<%]/.test(code))
    return /^.\s*(?:rel)?ref\b/.test(code) ? '{{ "page.md"|link }}' : `${INCLUDE}, or a macro`;
  if (code.startsWith('/*')) return '{# … #}';
  if (/^\$\w+\s*:=/.test(code)) return '{% set name = value %}';
  return (
    lookUp(HUGO_WORDS, /^(\w+)\s+[^\s|]/.exec(code)?.[1]) ??
    (/(?:^|[\s(])\$?\.(?:[A-Z]|$)/.test(code) ? '{{ title }}, with no dot before it' : undefined)
  );
};

const liquid: Speller = ({ name, text }, code, isFilter) => {
  const own = lookUp(LIQUID_TAGS, name);
  if (own) return own;
  for (const [, filter = '', colon] of code.matchAll(/(?<!\|)\|\s*(\w+)(\s*:)?/g)) {
    const ours = isFilter(filter) ? undefined : lookUp(LIQUID_FILTERS, filter);
    if (ours) return `|${ours}`;
    if (!colon) continue;
    const given = new RegExp(`\\|\\s*${filter}\\s*:((?:"[^"]*"|'[^']*'|[^|])*)`).exec(text)?.[1];
    return filter === 'date' ? '|date("Y-m-d")' : `|${filter}(${given?.trim() ?? ''})`;
  }
  if (name === 'for' && /\s(?:reversed|(?:limit|offset)\s*:)|\.\./.test(code))
    return '{% for item in list|reverse|head(3) %}, or {% for n in [1, 2, 3] %}';
  if (/\scontains\s/.test(code)) return 'item in list';
  return name === 'include' && /^[\w/-]+\.\w+(?:\s|$)|\w\s*=[^=]|^""\s*,/.test(code)
    ? INCLUDE
    : undefined;
};

const handlebars: Speller = ({ name }, code) => {
  if (name !== '') return undefined;
  if (code.startsWith('>')) return INCLUDE;
  return /^#\w/.test(code) ? '{% if name %} or {% for item in list %}' : undefined;
};

const LANGUAGES = {
  "Hugo's": hugo,
  "Liquid's": liquid,
  "Handlebars'": handlebars,
};

/** For a tag that could not be compiled: a better error, if the tag is in another language. */
export function asForeign(tag: Tag, error: unknown, filters: object): BuildError | undefined {
  const code = tag.text.replace(/"[^"]*"|'[^']*'/g, '""');
  for (const [whose, spell] of Object.entries(LANGUAGES)) {
    const ours = spell(tag, code, (name) => Object.hasOwn(filters, name));
    if (ours === undefined) continue;
    const asText =
      tag.position.source.path === undefined
        ? 'put "template: false" in the front matter'
        : 'put it between {% raw %} and {% endraw %}';
    const isCall = tag.name === '' && /^[<%]/.test(code);
    const unknown = /^Unknown (?:tag|filter) .*/.exec(messageOf(error))?.[0];
    return new BuildError(`${unknown ? `${unknown} ` : ''}This is ${whose} syntax, not Swig's.`, {
      remedy: `${isCall ? 'In Markdown, set markdown: { shortcodes: true }. ' : ''}In Swig, write ${ours}. To print it as typed, ${asText}.`,
      cause: error,
    });
  }
  return undefined;
}
