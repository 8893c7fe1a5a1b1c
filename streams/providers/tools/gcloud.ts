import { iniValue } from '../../text/ini';
import { defineTool } from './tool';

export const gcloud = defineTool({
  name: 'gcloud',
  description: 'The active Google Cloud project.',
  variables: ['CLOUDSDK_CORE_PROJECT', 'CLOUDSDK_ACTIVE_CONFIG_NAME', 'CLOUDSDK_CONFIG'],
  segment: { label: { plain: 'GCP', nerd: '\u{f11f6}' }, format: '{project}' },
  fields: { project: '`CLOUDSDK_CORE_PROJECT`, or the project of the active configuration.' },
  async find({ env, read }) {
    if (env.CLOUDSDK_CORE_PROJECT) return { project: env.CLOUDSDK_CORE_PROJECT };
    const folder = env.CLOUDSDK_CONFIG ?? '~/.config/gcloud';
    const active =
      env.CLOUDSDK_ACTIVE_CONFIG_NAME ?? (await read(`${folder}/active_config`))?.trim();
    const config = await read(`${folder}/configurations/config_${active || 'default'}`);
    return { project: iniValue(config ?? '', (section) => section === 'core', 'project') ?? null };
  },
});
