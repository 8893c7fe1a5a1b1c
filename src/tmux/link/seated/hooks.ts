import { hook, removeHook } from '../hooks';

/** These wake a waiting link. */
export const WAKE_HOOKS = {
  // `tmux new` fires no client-attached; a session's own hook may hide either of the two.
  client: [hook('client-session-changed'), hook('client-attached')],
  session: [hook('session-created')],
};
/** Set only while the link is attached, so it can use the same index as a hook above. */
export const SWITCH_HOOK = hook('client-session-changed');

export const REMOVE_WAKE_HOOKS = Object.values(WAKE_HOOKS).flat().map(removeHook);
