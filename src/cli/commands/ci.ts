import { Option } from 'commander';
import {
  countOutcomes,
  outcomeOf,
  sortChecks,
  stateOf,
  urlOf,
  worstState,
} from '../../../streams/forge/checks';
import { loadConfig } from '../../daemon/config/load';
import { openInBrowser } from '../browser';
import { formatChecks } from '../ci/hub-format';
import { ciConfigOf, commitChecks } from '../ci/project';
import { waitForResult } from '../ci/wait';
import { jsonOption, type CommandSpec } from '../command';
import { repositoryHere } from '../here';
import { localSystem } from '../local-system';
import { wantsColor } from '../output/color';
import { printError, print, toJson, write } from '../output/print';

const HUB_EXIT = { passed: 0, failed: 1, pending: 2, none: 3 };

interface Flags {
  verbose?: boolean;
  format?: string;
  color: string;
  json?: boolean;
  open?: boolean;
  wait?: boolean;
}

export const ci: CommandSpec<Flags> = {
  name: 'ci',
  arguments: '[commit]',
  summary: 'Print the CI status of a commit, like hub ci-status.',
  details:
    'Works without tmux or the daemon. Exits 0 for success or neutral, 1 for a failure or an error, 2 for pending, and 3 if there is no status.',
  options: [
    new Option('-v, --verbose', 'list each check'),
    new Option(
      '-f, --format <format>',
      'list each check in this format: %S state, %t name, %U URL, %sC colour, %Creset, %n, %% and %<(N)',
    ),
    new Option('--color <when>', 'when to colour the list; with no value, always')
      .choices(['auto', 'always', 'never'])
      .default('auto'),
    jsonOption,
    new Option('--open', 'open the first failing check in a browser'),
    new Option('--wait', 'wait until the checks finish or need a manual job, and show progress'),
  ],
  example: 'git push && statusd ci --wait -v',
  errorStatus: HUB_EXIT.failed,
  async run([revision], flags) {
    const system = localSystem();
    const loaded = await loadConfig(system);
    const config = ciConfigOf(loaded);
    loaded.problems.forEach(printError);
    const open = await commitChecks(system, config, await repositoryHere(system), revision);
    const report = await (flags.wait ? waitForResult(open, config.ttl) : open.fetch());
    const { checks, notes } = report;
    const worst = worstState(checks);
    const colorize = flags.color === 'always' || (flags.color === 'auto' && wantsColor());

    if (flags.json) {
      const counts = { ...countOutcomes(checks), total: checks.length };
      const summary = { commit: open.commit, state: stateOf(report), ...counts };
      print(toJson({ ...summary, url: urlOf(report), checks: sortChecks(checks), notes }, 2));
    } else if (checks.length > 0 && (flags.verbose || flags.format !== undefined)) {
      write(formatChecks(checks, flags.format, colorize));
    } else print(worst ?? 'no status');
    if (flags.verbose || flags.wait) notes?.forEach(printError);
    if (flags.open) await openInBrowser(urlOf(report));
    return HUB_EXIT[worst ? outcomeOf(worst) : 'none'];
  },
};
