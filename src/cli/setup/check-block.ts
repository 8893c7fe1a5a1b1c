import { asPattern } from '../../tmux/link/quote';
import { NoServer, runTmux, type Server } from '../../tmux/link/server';
import { inScratch } from './scratch';
import type { TmuxConfig } from './find-config';

/** Why tmux will not run the block, if it will not. The files are parsed by tmux, and nothing in them runs. */
export function whyBlockIsDead(
  { path, loaded }: TmuxConfig,
  server: Server | undefined,
): Promise<string | undefined> {
  return inScratch(server, async (scratch) => {
    for (const file of new Set([loaded, path])) {
      const { stdout, error } = await runTmux(scratch, [['source-file', '-nv', asPattern(file)]]);
      const reason =
        error && !error.startsWith('Command failed') ? error : stdout.trimEnd().split('\n').at(-1);
      if (error) return `tmux refuses the whole of ${file} (${reason ?? ''}); fix that line`;
      // After a comment at the end of a line, tmux prints the next command on that same line.
      if (file === path && !/(?::\d+:| ;;?) run-shell .* start 2>&1/.test(stdout)) {
        return `tmux does not reach it in ${file}; look for an open quote, brace or %if above it`;
      }
    }
    return undefined;
  }).catch((error: unknown) => {
    if (error instanceof NoServer) return undefined;
    throw error;
  });
}
