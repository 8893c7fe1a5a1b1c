import { basename } from 'node:path';
import { processReader } from '../../system/process-reader';
import type { System } from '../../system/system';
import { destinationOf, type Destination } from './destination';

/** Shells, interpreters and other programs that start ssh for the user to type in. */
export const WRAPPER =
  /^-?((ba|da|z|k|fi|a)?sh|(python|ruby|perl)[\d.]*|node|sudo|doas|env|sshpass|timeout|caffeinate|kitten|tsh|gcloud|aws|aws-vault|az|gh|vagrant|tailscale|cloudflared|limactl|minikube|doctl|make|just)$/i;
const SHELL = /sh$/;
const MOST_VISITED = 50;

/** Looks from a pane's first process down through shells and wrappers. */
export async function findDestination(
  system: System,
  pid: number,
  signal: AbortSignal,
): Promise<Destination | undefined> {
  const read = await processReader(system, signal);
  const queue = [pid];
  // Ansible is Python too, but the ssh that it starts is not the user's.
  const driven = new Set<number>();
  for (const id of queue) {
    const { words, isInFront, isPiped, children } = read(id);
    const found = isInFront && !(isPiped && driven.has(id)) && destinationOf(words);
    if (found) return found;
    if (WRAPPER.test(basename(words[0] ?? ''))) {
      if (!SHELL.test(words[0] ?? '')) children.forEach((child) => driven.add(child));
      queue.push(...children.slice(0, MOST_VISITED - queue.length));
    }
  }
  return undefined;
}
