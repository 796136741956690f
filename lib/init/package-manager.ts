/** Which package manager a project uses, and its commands. */
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { manifestAt } from './manifest';

export interface PackageManager {
  name: string;
  lockFile: string;
  /** Installs packages for development. */
  add: string;
  /** Runs an installed package's command. */
  exec: string;
}

const NPM = {
  name: 'npm',
  lockFile: 'package-lock.json',
  add: 'npm install --save-dev',
  exec: 'npx',
};
const MANAGERS: readonly PackageManager[] = [
  { name: 'pnpm', lockFile: 'pnpm-lock.yaml', add: 'pnpm add --save-dev', exec: 'pnpm exec' },
  { name: 'yarn', lockFile: 'yarn.lock', add: 'yarn add --dev', exec: 'yarn' },
  NPM,
];

/** The project's, or its workspace's; or else the one that has started this command. */
export function packageManager(): PackageManager {
  const folders = [resolve(), ...workspacesAbove(resolve())];
  return folders.map(managerOf).find(Boolean) ?? named(process.env.npm_config_user_agent) ?? NPM;
}

function managerOf(folder: string): PackageManager | undefined {
  return (
    named(manifestAt(folder).packageManager) ??
    MANAGERS.find(({ lockFile }) => existsSync(`${folder}/${lockFile}`)) ??
    (existsSync(`${folder}/pnpm-workspace.yaml`) ? named('pnpm') : undefined)
  );
}

/** From a text such as `pnpm@10.1.0` or `yarn/1.22.22 npm/?`. */
function named(text: unknown): PackageManager | undefined {
  return MANAGERS.find(({ name }) => typeof text === 'string' && text.split(/[@/]/)[0] === name);
}

function workspacesAbove(folder: string): string[] {
  const parent = dirname(folder);
  if (parent === folder) return [];
  const isOne = 'workspaces' in manifestAt(parent) || existsSync(`${parent}/pnpm-workspace.yaml`);
  return [...(isOne ? [parent] : []), ...workspacesAbove(parent)];
}
