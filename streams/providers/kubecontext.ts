import { delimiter, join } from 'node:path';
import { homeDirectory } from '../system/directories';
import { followFiles, watchThroughLinks } from '../operators/follow-files';
import { digList, digText } from '../text/json';
import { failure, NO_DATA } from '../runtime/poll';
import { defineProvider, type Sample } from '../runtime/provider';
import { segmentSettings, table } from '../runtime/settings';
import { readYaml } from '../system/yaml';

/** kubectl's merge: the first file to set a value, or to define a context, wins. */
function sampleOf(configs: readonly unknown[]): Sample {
  const context = configs.map((config) => digText(config, 'current-context')).find(Boolean);
  if (!context) return NO_DATA;
  const definition = configs
    .flatMap((config) => digList(config, 'contexts'))
    .find((entry) => digText(entry, 'name') === context);
  return {
    values: { context, namespace: digText(definition, 'context', 'namespace') ?? 'default' },
  };
}

export const kubecontext = defineProvider({
  name: 'kubecontext',
  description:
    'The current kubectl context. With the shell hook, each pane uses its own `KUBECONFIG`.',
  scope: 'kubeconfig',
  settings: table(segmentSettings),
  segment: {
    label: { plain: 'K8S', nerd: '\u{f10fe}' },
    format: '{context}:{namespace}',
    // EKS and GKE put the cluster's name last.
    abbreviate: (text) => text.replace(/^arn:[\w-]+:eks:[^/]*\/|^gke_[^_]*_[^_]*_/, ''),
  },
  parts: [
    {
      fields: {
        context: 'The current context.',
        namespace: "The context's namespace, or `default` if it has none.",
      },
      observe(context) {
        const named = context.place.files.split(delimiter).filter(Boolean);
        const paths = named.length > 0 ? named : [join(homeDirectory(context.env), '.kube/config')];
        return followFiles(context, async (reading) => {
          for (const path of paths) await watchThroughLinks(context, reading, path);
          const sample = await Promise.all(paths.map((path) => readYaml(context.files, path))).then(
            sampleOf,
            failure,
          );
          return { ...sample, cause: reading.trigger.cause };
        });
      },
    },
  ],
});
