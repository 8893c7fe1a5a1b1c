import type { Environment } from './directories';

/** The only variables that a shell hook or a command sends to the daemon. None holds a secret. */
export const SHELL_VARIABLES = [
  'AWS_PROFILE',
  'AWS_DEFAULT_PROFILE',
  'AWS_VAULT',
  'AWSUME_PROFILE',
  'AWS_ACCESS_KEY_ID',
  'AWS_REGION',
  'AWS_DEFAULT_REGION',
  'AWS_CONFIG_FILE',
  'CLOUDSDK_CORE_PROJECT',
  'CLOUDSDK_ACTIVE_CONFIG_NAME',
  'CLOUDSDK_CONFIG',
  'VIRTUAL_ENV',
  'CONDA_DEFAULT_ENV',
  'TF_WORKSPACE',
  'TF_DATA_DIR',
  'DOCKER_CONTEXT',
  'DOCKER_CONFIG',
  'DOCKER_HOST',
] as const;
export type ShellVariable = (typeof SHELL_VARIABLES)[number];

/** Their values may be secret, so only their presence is sent. */
export const PRESENCE_ONLY: readonly string[] = [
  'AWS_ACCESS_KEY_ID',
  'DOCKER_HOST',
] satisfies ShellVariable[];

export function shellVariablesIn(env: Readonly<Record<string, unknown>>): Environment {
  return Object.fromEntries(
    SHELL_VARIABLES.flatMap((name) => {
      const value = env[name];
      return typeof value === 'string' && value
        ? [[name, PRESENCE_ONLY.includes(name) ? '1' : value]]
        : [];
    }),
  );
}
