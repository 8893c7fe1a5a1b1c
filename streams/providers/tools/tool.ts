import { resolve } from 'node:path';
import { distinctJson } from '../../operators/distinct-json';
import { followFiles, watchThroughLinks } from '../../operators/follow-files';
import { failure } from '../../runtime/poll';
import type { Caller, PlaceIn } from '../../runtime/place';
import { defineProvider, type Provider, type Segment, type Values } from '../../runtime/provider';
import { segmentSettings, table } from '../../runtime/settings';
import { expandHome, type Environment } from '../../system/directories';
import type { ShellVariable } from '../../system/shell-variables';
import { outputDecoder } from '../../text/decode';

export interface Surroundings {
  env: Environment;
  /** A file's text, by a path as the shell has it. It is watched from then on. */
  read: (path: string) => Promise<string | undefined>;
  exists: (path: string) => Promise<boolean>;
}

interface Tool {
  name: string;
  description: string;
  variables: readonly ShellVariable[];
  /** It reads files in the pane's directory. */
  isByDirectory?: boolean;
  segment: Segment<unknown>;
  fields: Record<string, string>;
  find(surroundings: Surroundings): Promise<Values>;
}

const NAMES_A_PATH = /_(CONFIG|FILE|DIR)$|^VIRTUAL_ENV$/;

/** A provider for a tool's current profile or context, from the pane's variables and the tool's files. */
export function defineTool({ variables, isByDirectory, fields, ...tool }: Tool): Provider {
  function locate({ environment = {}, path = '' }: Caller): PlaceIn<'environment'> {
    const set = variables.flatMap((name) =>
      environment[name] ? [[name, environment[name]] as const] : [],
    );
    const isRelative = set.some(([name, value]) => NAMES_A_PATH.test(name) && !/^[/~]/.test(value));
    const PWD = isByDirectory || isRelative ? path : undefined;
    return { scope: 'environment', variables: { ...Object.fromEntries(set), PWD } };
  }
  const { name, description, segment } = tool;
  return defineProvider({
    name,
    description,
    segment,
    scope: 'environment',
    locate,
    settings: table(segmentSettings),
    parts: [
      {
        fields,
        observe(context) {
          const env = context.place.variables;
          const absolute = (path: string) =>
            resolve('/', env.PWD ?? '', expandHome(context.env, path));
          const exists = async (path: string) =>
            (await context.files.stat(absolute(path))) !== undefined;
          return followFiles(context, async (reading) => {
            const read = async (named: string) => {
              const path = absolute(named);
              await watchThroughLinks(context, reading, path);
              const bytes = await context.files.bytes(path);
              return bytes && outputDecoder()(bytes);
            };
            return tool.find({ env, read, exists }).then((values) => ({ values }), failure);
          }).pipe(distinctJson());
        },
      },
    ],
  });
}
