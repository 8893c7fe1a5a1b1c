import { currentBuild } from '../../daemon/build';
import type { Status } from '../../daemon/socket/messages';
import { runTmux, type Server } from '../../tmux/link/server';
import { describeLink } from '../commands/status';
import { fail, ok, warn, type Finding } from './finding';

async function checkLink({ link }: Status, server: Server): Promise<Finding> {
  if (link.state !== 'attached' && link.state !== 'parked') {
    return fail('link', `${describeLink(link)}; run \`statusd start\``);
  }
  const { stdout } = await runTmux(server, [['show-options', '-sv', 'focus-events']]);
  return link.seat === 'guest' && stdout.trim() === 'on'
    ? warn(
        'link',
        'it is a guest, which keeps focus events from your panes; set seat = "auto" in the config',
      )
    : ok('link', describeLink(link));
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
          `version ${status.version} is running, and this is ${version}; run \`statusd stop\` and \`statusd start\``,
        ),
    ...(server ? [await checkLink(status, server)] : []),
    ...status.warnings.map((text) => warn('daemon', text)),
    ...status.providers.flatMap(({ name, errors }) => errors.map((text) => warn(name, text))),
  ];
}
