/** Telling by its name what `bundle` does with a file. */
import type * as esbuild from 'esbuild';
import { readStart } from '../../../util/disk';

export const isSass = (path: string): boolean => /\.s[ac]ss$/i.test(path);
export const isStylesheet = (path: string): boolean => /\.(?:s[ac]|c)ss$/i.test(path);
export const isScript = (path: string): boolean => /\.(?:[mc]?[jt]s|[jt]sx)$/i.test(path);
export const isTypeScript = (path: string): boolean => /\.(?:[mc]?ts|tsx)$/i.test(path);
export const isCssModule = (path: string): boolean =>
  isStylesheet(path) && /\.module\.\w+$/.test(path);

export function loaderFor(script: string): esbuild.Loader {
  return (/[jt]sx?$/i.exec(script)?.[0].toLowerCase() ?? 'js') as esbuild.Loader;
}

/** A Sass partial, or TypeScript's declarations. */
export function isNeverWritten(path: string): boolean {
  return /(?:^|\/)_[^/]*\.s[ac]ss$|\.d\.[mc]?ts$/i.test(path);
}

/** A script that imports one of these gets its link. */
export function isMedia(path: string): boolean {
  return /\.(?:jpe?g|png|gif|webp|avif|svg|ico|woff2?|[to]tf|mp[34]|webm|ogg|wav|pdf|wasm)$/i.test(
    path,
  );
}

/** A piece of streamed video also ends in `.ts`. It is made of packets that each start with a G. */
export function isVideo(path: string): boolean {
  if (!/\.m?ts$/i.test(path)) return false;
  const start = readStart(path, 189);
  return start[0] === 0x47 && start[188] === 0x47 && start.includes(0);
}
