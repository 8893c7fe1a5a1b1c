import { dirname, join, relative } from 'node:path';
import type { Ignore } from 'ignore';
import type { Repository } from '../../../../streams/git/repository';
import { MIB } from '../../../../streams/limits';
import type { Files } from '../../../../streams/system/files';

const LARGEST_INDEX = 16 * MIB;

/** The index, if each path is written whole in it. Version 4 shortens them, and a split index has them elsewhere. */
async function searchableIndex(files: Files, { gitDir }: Repository): Promise<Buffer | undefined> {
  const index = await files.bytes(join(gitDir, 'index'), LARGEST_INDEX).catch(() => undefined);
  const isSplit = (await files.list(gitDir)).some(({ name }) => name.startsWith('sharedindex.'));
  return index && index.length > 8 && index.readUInt32BE(4) < 4 && !isSplit ? index : undefined;
}

/** Tells whether git surely never looks into a folder: it is ignored, and nothing in it is tracked. */
export function ignoredFolders(files: Files, repository: Repository) {
  const { root, commonDir } = repository;
  const rules = new Map<string, Promise<Ignore | undefined>>();
  let index: Promise<Buffer | undefined> | undefined;

  async function read(folder: string): Promise<Ignore | undefined> {
    const paths = [
      ...(folder === '.' ? [join(commonDir, 'info/exclude')] : []),
      join(root, folder, '.gitignore'),
    ];
    const texts = await Promise.all(paths.map((path) => files.text(path)));
    if (!texts.some(Boolean)) return undefined;
    const { default: ignore } = await import('ignore');
    return ignore({ ignorecase: false, allowRelativePaths: true }).add(texts.join('\n'));
  }

  /** The nearest rule decides. */
  async function isIgnored(path: string, folder = dirname(path)): Promise<boolean> {
    if (!rules.has(folder)) rules.set(folder, read(folder));
    const { ignored, unignored } =
      (await rules.get(folder))?.test(`${relative(`/${folder}`, `/${path}`)}/`) ?? {};
    if (ignored || unignored || folder === '.') return ignored ?? false;
    return isIgnored(path, dirname(folder));
  }

  return async (path: string) =>
    (await isIgnored(path)) &&
    (await (index ??= searchableIndex(files, repository)))?.includes(`${path}/`) === false;
}
