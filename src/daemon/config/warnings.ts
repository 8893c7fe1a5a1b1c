import { declaredFields, type ConfiguredProvider } from '../../../streams/runtime/catalog';
import { placeholdersIn } from '../../../streams/runtime/segment';
import { dig } from '../../../streams/text/json';
import { dotted } from './explain';

/** Looks like a placeholder but is not one, such as `{cpu.usage}` or `{ usage }`. */
const NEAR_PLACEHOLDER = /\{ *@?([\w.:-]+) *\}/g;
/** Brackets are left out, since file names such as `[id].tsx` are common. */
const GLOB = /[*?]|\{[^{},]*,[^{}]*\}/;

function formatWarnings({ provider, config }: ConfiguredProvider): string[] {
  const fields = declaredFields(provider);
  const misspelled = [...(config.format ?? '').matchAll(NEAR_PLACEHOLDER)]
    .filter(([text]) => placeholdersIn(text).length === 0)
    .map(([text, name = '']) => {
      const field = name.split('.').at(-1) ?? '';
      const cure =
        provider.openFields || fields.includes(field)
          ? `write {${field}}`
          : `the fields are ${fields.join(', ')}`;
      return `format: ${text} is not a field, so it is shown as plain text; ${cure}`;
    });
  const misplaced = (['before', 'after', 'label'] as const).flatMap((key) =>
    placeholdersIn([config[key]].flat().join('')).map(
      (field) => `${key}: {${field}} is shown as plain text; placeholders work only in format`,
    ),
  );
  return [...misspelled, ...misplaced];
}

function watchWarnings({ config }: ConfiguredProvider): string[] {
  return [dig(config, 'watch')]
    .flat()
    .filter((path) => typeof path === 'string' && GLOB.test(path))
    .map(
      (path) =>
        `watch: ${JSON.stringify(path)} is read as a file name, not as a glob; list the files or their directory`,
    );
}

/** Settings that are valid but probably do not do what the user meant. */
export function configWarnings(sources: readonly ConfiguredProvider[]): string[] {
  return sources.flatMap((source) => {
    const { origin, provider } = source;
    const section = dotted(origin === 'builtin' ? [provider.name] : [origin, provider.name]);
    return [...formatWarnings(source), ...watchWarnings(source)].map(
      (text) => `${section}.${text}`,
    );
  });
}
