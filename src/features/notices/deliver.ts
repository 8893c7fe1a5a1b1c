import { messageOf } from '../../../streams/system/errors';
import { shorten } from '../../../streams/text/printable';
import { isLookingAt, readClients } from '../../tmux/link/clients';
import type { Client } from '../../tmux/link/connection';
import { showMessage } from '../../tmux/publish/messages';
import { namedPanes } from '../../tmux/view/find-panes';
import type { FeatureContext } from '../feature';
import type { FeatureSettings } from '../settings';
import { summarize, type Notice } from './notice';
import { notifyTerminal, TITLE } from './terminal';

const LONGEST_TEXT = 300;

/** Tells of a burst of notices, with one message for each client and one desktop notification. */
export async function deliver(
  notices: readonly Notice[],
  { notify_terminal: protocol, notify_command: command }: FeatureSettings,
  context: FeatureContext,
): Promise<void> {
  const { processes, warn } = context.system;
  const tmux = await context.tmux();
  const [panes, clients] = await Promise.all([namedPanes(tmux.send), readClients(tmux.send)]);
  const news = notices.flatMap(({ isAbout, describe, messageFor }) => {
    const about = [...panes.values()].filter(isAbout);
    const text = about[0] && describe(about[0]);
    const isInView = about.some((pane) => clients.some((client) => isLookingAt(client, pane)));
    const isFor = (client: Client) =>
      messageFor === 'there' ? about.some(({ id }) => id === client.pane) : messageFor && !isInView;
    return text ? { text, isInView, isFor } : [];
  });

  for (const client of clients) {
    const texts = news.filter(({ isFor }) => isFor(client)).map(({ text }) => text);
    if (texts.length > 0) showMessage(tmux, [client], summarize(texts));
  }

  const text = shorten(
    summarize(news.flatMap(({ text, isInView }) => (isInView ? [] : text))),
    LONGEST_TEXT,
  );
  if (!text) return;
  const report = (key: string) => (error: unknown) => warn(`${key}: ${messageOf(error)}`);
  // Several terminals are often on one desktop, so only the one that was used last gets it.
  const client = clients.find(({ control }) => !control);
  if (client && protocol !== 'off') {
    await notifyTerminal(tmux.send, client, protocol, text).catch(report('notify_terminal'));
  }
  if (command) {
    const args = ['-c', command, 'statusd', TITLE, text];
    processes
      .output({ file: '/bin/sh', args, script: 'notify_command' })
      .catch(report('notify_command'));
  }
}
