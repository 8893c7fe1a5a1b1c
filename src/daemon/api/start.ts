import { filter, firstValueFrom, NEVER, of, timeout } from 'rxjs';
import * as v from 'valibot';
import { isRunning } from '../../../streams/system/is-running';
import { flag } from '../../protocol/arguments';
import { currentBuild, isNewer } from '../../protocol/build';
import type { Started } from '../../protocol/replies';
import { defineRequest } from '../../protocol/request';
import { readOptions, settingsIn } from '../../tmux/demand/options';
import { configWarnings } from '../config/warnings';
import { linkWarnings } from '../follow-link';
import type { State } from '../wiring';
import type { RequestContext } from './context';

/** How long `start` waits to learn which link works. */
const LINK_MS = 2000;

const ARGUMENTS = {
  build: v.object({ version: v.string(), built: v.number() }),
  server: v.optional(
    v.object({
      socket: v.string(),
      binary: v.string(),
      pid: v.number(),
      version: v.string(),
      mayBeLoading: v.optional(v.boolean()),
    }),
  ),
  /** The caller has just started this daemon, so there is nothing to reload. */
  fresh: flag,
  /** Show warnings as a tmux message, since nobody would see the caller's output. */
  announce: flag,
};

const isLinkSettled = ({ link, published }: State) =>
  link.connection ? published !== undefined : link.state !== 'connecting';

/** Otherwise the reply could name a problem that this very reload has corrected. */
async function rereadTmuxSettings({ state$, applyTmuxSettings }: RequestContext): Promise<void> {
  const { send } = state$.value.link;
  const options = send && (await readOptions(send).catch(() => undefined));
  if (options) await applyTmuxSettings(settingsIn(options));
}

export function startRequest(context: RequestContext) {
  const { state$ } = context;
  const ownBuild = currentBuild();
  return defineRequest('start', ARGUMENTS, async (request): Promise<Started> => {
    const { build, server, fresh, announce } = request;
    const { server: own, config } = state$.value;
    const isOtherServer = own && server && own.pid !== server.pid;
    // Our server lost its socket's path to a new one, but still has its clients.
    if (isOtherServer && state$.value.link.send && isRunning(own.pid)) context.leaveSocket();
    if (isOtherServer || isNewer(build, ownBuild)) return { outdated: true, problems: [] };
    if (server) context.serve(server);
    if (!fresh) {
      context.reload();
      await firstValueFrom(state$.pipe(filter((state) => state.config !== config)));
      await rereadTmuxSettings(context);
    }
    await firstValueFrom(
      state$.pipe(filter(isLinkSettled), timeout({ first: LINK_MS, with: () => of(0) })),
    );
    const { link } = state$.value;
    const { problems, sources } = state$.value.config;
    // This daemon is ending. The caller will see its connection close, and start another.
    if (link.state === 'gone') await firstValueFrom(NEVER);
    const warnings = [...linkWarnings(link, state$.value.server), ...configWarnings(sources)];
    if (link.error) warnings.push(`cannot connect to tmux: ${link.error}`);
    if (!announce) return { outdated: false, problems, warnings };
    if (warnings.length > 0 && problems.length === 0) context.showMessage(warnings.join('; '));
    return { outdated: false, problems };
  });
}
