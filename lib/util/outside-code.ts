/** Ways to run code that is not ours. In the bundle's script they could not `import()`, so this file stays out of it. */

export function importModule<Module = unknown>(name: string): Promise<Module> {
  return import(name) as Promise<Module>;
}

export function functionFrom(params: string[], body: string): (...args: unknown[]) => unknown {
  return new Function(...params, body) as (...args: unknown[]) => unknown;
}
