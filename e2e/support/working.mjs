import { oneDaemonAndLink, shows } from './test.mjs';

/** A person who sees the branch of the sandbox's `repo`. */
export async function running(box, { link = 'default', config = '', conf } = {}) {
  box.useLink(link, config);
  box.server('#{@git_branch}', { cwd: box.repo('repo'), conf });
  const client = await box.attach();
  await shows(client, 'main');
  return client;
}

/** A change made now reaches the screen, through one daemon and one link. */
export async function stillWorks(box, client) {
  const branch = `b${(box.branches = (box.branches ?? 0) + 1)}`;
  box.git('repo', 'switch', '-c', branch);
  await shows(client, branch);
  await oneDaemonAndLink(box);
}
