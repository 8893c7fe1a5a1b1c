import { of } from 'rxjs';
import { defineProvider } from '../runtime/provider';
import { segmentSettings, table } from '../runtime/settings';

export const kernel = defineProvider({
  name: 'kernel',
  description: 'The version of the running kernel.',
  scope: 'global',
  settings: table(segmentSettings),
  segment: { format: '{release}' },
  parts: [
    {
      fields: { release: 'The kernel release, as printed by `uname -r`.' },
      observe: (context) =>
        of({
          values: {
            release: context.kernel.read('/proc/sys/kernel/osrelease') || context.os.release(),
          },
        }),
    },
  ],
});
