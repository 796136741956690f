/** `import()`. Code that is run from V8's cache cannot have one, so this file stays out of the bundle. */
export function importModule<Module = unknown>(name: string): Promise<Module> {
  return import(name) as Promise<Module>;
}
