/**
 * The list of the files that we wrote, one for each site root. Removing stale files depends on it,
 * so unlike the cache it is not disposable: a change of format needs a new version and a migration.
 */
import * as fs from 'node:fs';
import { Problems } from '../report/problems';
import { codeOf } from '../text/error';
import { fromProject } from '../text/paths';
import { fileNameFor } from '../text/slug';
import { isList, isPlainObject } from '../text/values';
import type { Scratch } from './scratch';

export const LEDGER_FOLDER = '.grunt/jstatic-written';
const VERSION = 1;

export interface WrittenFile {
  /** Counted from the project's folder. */
  path: string;
  /** What the file may hold if nobody has edited it. There are two after it was replaced. */
  digests: string[];
  source?: string;
  draft?: true;
}

/** What one target wrote. */
export interface Account {
  target: string;
  /** The entries that had pages. */
  entries: string[];
  files: WrittenFile[];
}

export class Ledger {
  readonly own: Account;
  /** The accounts of the other targets, in this site root and in any other. */
  readonly others: Account[] = [];
  private readonly path: string;
  private readonly siblings: Account[];
  private saved?: string;

  constructor(
    private readonly siteRoot: string,
    target: string,
    problems: Problems,
  ) {
    this.path = `${LEDGER_FOLDER}/${fileNameFor(fromProject(siteRoot))}.json`;
    const accounts = this.read(this.path, problems);
    this.own = accounts.find((one) => one.target === target) ?? { target, entries: [], files: [] };
    this.siblings = accounts.filter((one) => one !== this.own);
    this.others.push(...this.siblings);
    for (const name of fs.existsSync(LEDGER_FOLDER) ? fs.readdirSync(LEDGER_FOLDER) : []) {
      const path = `${LEDGER_FOLDER}/${name}`;
      if (!name.endsWith('.json') || path === this.path) continue;
      this.others.push(...this.read(path).filter((one) => one.target !== target));
    }
  }

  private read(path: string, problems?: Problems): Account[] {
    let fault = 'is damaged';
    try {
      const text = fs.readFileSync(path, 'utf8');
      const list: unknown = JSON.parse(text);
      if (
        isPlainObject(list) &&
        list.version === VERSION &&
        isList(list.targets) &&
        list.targets.every(isAccount)
      ) {
        if (path === this.path) this.saved = text;
        return list.targets;
      }
      if (isPlainObject(list) && Number(list.version) > VERSION)
        fault = 'is from a later version of jstatic';
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
    }
    problems?.warn({
      path,
      message: `The list of files that earlier builds wrote ${fault}, so no stale file is removed.`,
      remedy: `A new list is started. Look for old pages in "${this.siteRoot}".`,
    });
    return [];
  }

  /** Replaces the target's account. */
  save(account: Account, scratch: Scratch): void {
    const targets = [...this.siblings, account].sort((a, b) => (a.target < b.target ? -1 : 1));
    const text = JSON.stringify({
      version: VERSION,
      siteRoot: fromProject(this.siteRoot),
      targets,
    });
    if (text === this.saved) return;
    const draft = `${scratch.path()}/ledger`;
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, this.path);
    this.saved = text;
  }
}

/** Every file that any target has written, by its path from the project's folder. */
export function writtenFiles(siteRoot: string): Map<string, WrittenFile> {
  const { others } = new Ledger(siteRoot, '', new Problems());
  return new Map(others.flatMap(({ files }) => files.map((file) => [file.path, file])));
}

function isAccount(value: unknown): value is Account {
  const isFile = (file: unknown): boolean =>
    isPlainObject(file) && typeof file.path === 'string' && isList(file.digests);
  return (
    isPlainObject(value) &&
    typeof value.target === 'string' &&
    isList(value.entries) &&
    isList(value.files) &&
    value.files.every(isFile)
  );
}
