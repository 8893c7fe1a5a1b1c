import { findRepository, type Repository } from '../../streams/git/repository';
import type { System } from '../../streams/system/system';
import { directoryOf } from './client/address';

export async function repositoryHere(system: System, path?: string): Promise<Repository> {
  const directory = directoryOf(path);
  const repository = await findRepository(system, directory);
  if (!repository) throw new Error(`${directory} is not in a git repository; run this inside one`);
  return repository;
}
