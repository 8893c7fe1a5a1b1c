import { isAtLeast } from './server';

/** `plain` and `control` have no session. `seat` is an attached control client. `polling` is the fallback. */
export type LinkKind = 'plain' | 'control' | 'seat' | 'polling';

export interface LinkPolicy {
  link: 'auto' | 'control' | 'plain';
  seat: 'auto' | 'guest' | 'own';
  park: boolean;
}

/** A version with no number may be of any age. Every `next-3.8` build has the crash fix. */
const survivesControlClients = (version: string) => isAtLeast(version, 3, 8) === true;

export function chooseLink({ link, seat }: LinkPolicy, version: string): LinkKind {
  if (seat !== 'auto') return 'seat';
  if (link !== 'auto') return link;
  return survivesControlClients(version) ? 'control' : 'plain';
}

/** The warning for a link that can crash this tmux. */
export function crashWarning(kind: LinkKind, version: string): string | undefined {
  if (kind === 'plain' || kind === 'polling' || survivesControlClients(version)) return undefined;
  return `tmux ${version} can crash when windows close while a control client is connected, and statusd is using one; remove ${kind === 'seat' ? 'seat' : 'link'} from the config`;
}
