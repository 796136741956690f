/** What a web app manifest refers to. A browser counts its URLs from the manifest's own. */
import type { Node } from 'jsonc-parser';

interface ManifestUrl {
  url: string;
  offset: number;
  noun: 'link' | 'image' | 'reference';
}

/** The keys that hold a URL, from the top. The items of a list count as the list. */
const NOUNS = new Map<string, ManifestUrl['noun']>([
  ['start_url', 'link'],
  ['icons.src', 'image'],
  ['screenshots.src', 'image'],
  ['shortcuts.url', 'link'],
  ['shortcuts.icons.src', 'image'],
]);

export function referencesInManifest(json: string): ManifestUrl[] {
  const { parseTree } = require('jsonc-parser') as typeof import('jsonc-parser');
  const root = parseTree(json);
  return root ? below(root, []) : [];
}

function below(node: Node, keys: readonly string[]): ManifestUrl[] {
  const { type, offset, children = [] } = node;
  if (type === 'string') {
    const noun = NOUNS.get(keys.join('.'));
    return noun ? [{ url: node.value as string, offset, noun }] : [];
  }
  if (type !== 'property') return children.flatMap((child) => below(child, keys));
  const [key, value] = children;
  return value ? below(value, [...keys, key?.value as string]) : [];
}
