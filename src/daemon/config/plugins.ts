import { findModule } from '../../../streams/providers/plugin/module';
import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import { messageOf } from '../../../streams/system/errors';
import type { System } from '../../../streams/system/system';
import { digText } from '../../../streams/text/json';

/** A problem for each plugin whose file or package is not there. It runs none of them. */
export async function missingPlugins(
  system: Pick<System, 'env' | 'files'>,
  sources: readonly ConfiguredProvider[],
): Promise<string[]> {
  const problems = sources.map(async ({ origin, provider, config }) => {
    const module = origin === 'plugin' && digText(config, 'module');
    if (!module) return [];
    const found = await findModule(system, module).catch((error: unknown) => ({
      problem: messageOf(error),
    }));
    return 'problem' in found ? [`plugin.${provider.name}.module: ${found.problem}`] : [];
  });
  return (await Promise.all(problems)).flat();
}
