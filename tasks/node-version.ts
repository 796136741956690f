/** Some of our libraries are ES modules, and are loaded by `require`. */
export function whyNotThisNode(): string | undefined {
  if ((process.features as { require_module?: boolean }).require_module) return undefined;
  return `jstatic needs Node 20.19 or a later 20, or Node 22.12 or later, with require() of ES modules left on. This is Node ${process.versions.node}.`;
}
