import { messageOf } from '../../../streams/system/errors';
import { BUILT_IN } from '../../../streams/providers/registry';
import { UnknownKey } from '../../../streams/runtime/catalog';
import type { Answer, ProviderStatus } from '../../protocol/replies';
import { currentCaller, type Address } from './address';
import { ask } from './with-daemon';

const PROBE_MS = 15_000;

export interface Probe {
  provider: ProviderStatus;
  answer?: Answer;
  error?: string;
}

/** Has each provider, or the named one, computed for the working directory. */
export async function probeProviders(address: Address, name?: string): Promise<Probe[]> {
  const { providers } = await ask(address, { op: 'status' });
  const get = (key: string) =>
    ask(address, { op: 'get', key, drawn: true, timeout_ms: PROBE_MS, ...currentCaller() });
  const chosen = providers.filter((provider) => name === undefined || provider.name === name);
  if (name !== undefined && chosen.length === 0) {
    throw new UnknownKey(
      name,
      providers.map((one) => one.name),
    );
  }
  // A provider that the user has not set up, such as weather, is a problem only if they ask for it.
  const isUnused = (error: string) =>
    name === undefined && BUILT_IN.some(({ requires }) => requires?.message === error);
  const probes = await Promise.all(
    chosen.map((provider) =>
      get(provider.name).then(
        (answer) => ({ provider, answer, error: answer.warning }),
        (error: unknown) =>
          isUnused(messageOf(error)) ? { provider } : { provider, error: messageOf(error) },
      ),
    ),
  );
  // A plugin's fields are known only once it has run.
  const { providers: now } = await ask(address, { op: 'status' });
  return probes.map((probe) => ({
    ...probe,
    provider: now.find((one) => one.name === probe.provider.name) ?? probe.provider,
  }));
}
