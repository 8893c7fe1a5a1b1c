import { runTmux, type Server } from './server';

/**
 * The lines on a pane's screen, as plain text; none if it has closed. This starts a process of its
 * own, so that a pane's text is never read as a reply on the link.
 */
export async function screenOf(server: Server, pane: string): Promise<string[]> {
  const { stdout } = await runTmux(server, [['capture-pane', '-p', '-t', pane]], { timeout: 2000 });
  return stdout.trimEnd() ? stdout.trimEnd().split('\n') : [];
}
