import { currentBuild } from '../../protocol/build';
import type { Status } from '../../protocol/replies';
import { isAtLeast, runTmux, type Server } from '../../tmux/link/server';
import { describeFailures, describeLink } from '../commands/status';
import { fail, ok, warn, type Finding } from './finding';

async function checkLink({ link }: Status, server: Server): Promise<Finding> {
  if (link.state !== 'attached' && link.state !== 'parked') {
    return fail('link', `${describeLink(link)}; run \`statusd start\``);
  }
  const { stdout } = await runTmux(server, [['show-options', '-sv', 'focus-events']]);
  return link.seat === 'guest' && stdout.trim() === 'on'
    ? warn(
        'link',
        'statusd is attached to your session as a guest, which stops focus events from reaching your panes; set seat = "auto" in the config',
      )
    : ok('link', describeLink(link));
}

/** Pins avoid the crash that statusd could set off, but tmux has others of its own. */
async function checkDestroyUnattached(server: Server): Promise<Finding[]> {
  const { version } = server;
  if (isAtLeast(version, 3, 8) !== false) return [];
  const { stdout } = await runTmux(server, [
    ['show-options', '-gv', 'destroy-unattached'],
    ['display-message', '-p', '#{S:#{destroy-unattached} }'],
  ]);
  if (stdout.split(/\s+/).every((value) => ['', '0', 'off'].includes(value))) return [];
  return [
    warn(
      'tmux',
      `destroy-unattached is on, and tmux ${version} can crash when a client leaves such a session, with or without statusd; turn it off, or upgrade to tmux 3.8`,
    ),
  ];
}

export async function checkDaemon(
  status: Status | undefined,
  server: Server | undefined,
): Promise<Finding[]> {
  if (!status) {
    return server
      ? [
          fail(
            'daemon',
            'not running; run `statusd start`, or `statusd setup` to start it with tmux',
          ),
        ]
      : [];
  }
  const { version } = currentBuild();
  return [
    status.version === version
      ? ok('daemon', `pid ${status.pid}, version ${version}`)
      : warn(
          'daemon',
          `version ${status.version} is running, but this command is ${version}; run \`statusd restart\``,
        ),
    ...(server ? [await checkLink(status, server)] : []),
    ...(server ? await checkDestroyUnattached(server) : []),
    ...describeFailures(status).map((text) =>
      fail('feature', `${text}; statusd keeps retrying it, and \`statusd logs\` has the details`),
    ),
    ...status.warnings.map((text) => warn('daemon', text)),
    ...status.providers.flatMap(({ name, errors }) => errors.map((text) => warn(name, text))),
  ];
}
