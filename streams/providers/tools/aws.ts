import { iniValue } from '../../text/ini';
import { span } from '../../text/spans';
import { defineTool } from './tool';

export const aws = defineTool({
  name: 'aws',
  description:
    'The current AWS profile and region. They are chosen as in version 2 of the AWS CLI.',
  variables: [
    'AWS_PROFILE',
    'AWS_DEFAULT_PROFILE',
    'AWS_VAULT',
    'AWSUME_PROFILE',
    'AWS_ACCESS_KEY_ID',
    'AWS_REGION',
    'AWS_DEFAULT_REGION',
    'AWS_CONFIG_FILE',
  ],
  segment: {
    label: { plain: 'AWS', nerd: '\uf270' },
    format: '{profile}',
    draw: ({ values: { profile, region } }) => [
      span([profile, region].filter((one) => typeof one === 'string').join(':')),
    ],
  },
  fields: {
    profile:
      'The first that applies: `AWS_VAULT` or `AWSUME_PROFILE` if access keys are in the environment; `AWS_PROFILE`; `AWS_DEFAULT_PROFILE`; `default` if there is a config file or a region.',
    region: "`AWS_REGION`, `AWS_DEFAULT_REGION`, or the profile's region in the config file.",
  },
  async find({ env, read }) {
    const config = await read(env.AWS_CONFIG_FILE ?? '~/.aws/config');
    // aws-vault and awsume export a profile's keys, which the CLI prefers to any profile variable.
    const ofKeys = env.AWS_VAULT ?? env.AWSUME_PROFILE;
    const chosen = env.AWS_PROFILE ?? env.AWS_DEFAULT_PROFILE;
    const named = env.AWS_ACCESS_KEY_ID ? (ofKeys ?? chosen) : (chosen ?? ofKeys);
    const isOwn = (section: string) =>
      (section === 'default' ? section : /^profile\s+["']?([^"'\s][^"']*)/.exec(section)?.[1]) ===
      (chosen ?? named ?? 'default');
    const region =
      env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? iniValue(config ?? '', isOwn, 'region') ?? null;
    return { profile: named ?? (config || region ? 'default' : null), region };
  },
});
