import { iniValue } from '../../text/ini';
import { Markup } from '../../text/markup';
import { defineTool } from './tool';

export const aws = defineTool({
  name: 'aws',
  description: 'The profile and region, as version 2 of the AWS CLI chooses them.',
  variables: [
    'AWS_PROFILE',
    'AWS_DEFAULT_PROFILE',
    'AWS_VAULT',
    'AWS_REGION',
    'AWS_DEFAULT_REGION',
    'AWS_CONFIG_FILE',
  ],
  segment: {
    label: { plain: 'AWS', nerd: '\uf270' },
    format: '{profile}',
    draw: ({ values: { profile, region } }) =>
      Markup.text([profile, region].filter((one) => typeof one === 'string').join(':')),
  },
  fields: {
    profile:
      '`AWS_PROFILE`, `AWS_DEFAULT_PROFILE` or `AWS_VAULT`; else `default`, if there is a config or a region.',
    region: "`AWS_REGION`, `AWS_DEFAULT_REGION`, or the profile's in the config file.",
  },
  async find({ env, read }) {
    const config = await read(env.AWS_CONFIG_FILE ?? '~/.aws/config');
    const named = env.AWS_PROFILE ?? env.AWS_DEFAULT_PROFILE ?? env.AWS_VAULT;
    const isOwn = (section: string) =>
      (section === 'default' ? section : /^profile\s+["']?([^"'\s][^"']*)/.exec(section)?.[1]) ===
      (named ?? 'default');
    const region =
      env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? iniValue(config ?? '', isOwn, 'region') ?? null;
    return { profile: named ?? (config || region ? 'default' : null), region };
  },
});
