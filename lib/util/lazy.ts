/**
 * Loads a library on first use, and then keeps it. Node resolves an ES module afresh at each `require`,
 * which takes longer than to convert a paragraph.
 */
export function lazy<T>(load: () => T): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= load());
}
