import type { KnownScript, KnownScripts } from '../known-scripts';
import { BATTERY, providerInput } from '../on-change/inputs';

const SSH = providerInput("the pane's command changes", 'ssh', ['host', 'user']);

/** These look at the pane's processes, to follow ssh and sudo. */
const ofPane: KnownScript = () => ({ inputs: [SSH], keys: ['#{pane_current_command}'] });
const ofArguments: KnownScript = () => ({ inputs: [] });

/** Its jobs call functions that are kept in the comments of its config. */
export const OH_MY_TMUX: KnownScripts = {
  job: /^(?:echo; )?(?:nice )?cut -c3- [^|;]{1,300}\| sh -s (_\w+)[^;]{0,300}$/,
  prefix: '',
  scripts: {
    _username: ofPane,
    _hostname: ofPane,
    _root: ofPane,
    _circled: ofArguments,
    _hbar: ofArguments,
    _vbar: ofArguments,
    // It prints nothing, and sets the option that the theme shows.
    _battery_status: () => ({ inputs: [BATTERY] }),
  },
};
