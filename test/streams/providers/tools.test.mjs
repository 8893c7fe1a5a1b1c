import { expect, harness, soon, test } from '../../support/harness.mjs';

function follow(box, name, environment) {
  return harness(box).follow(name, { caller: { environment, path: box.root } });
}

const FILES = {
  'home/.aws/config':
    '[default]\r\ns3 =\r\n  region = nested\r\nregion=eu-west-1\r\n[work]\nregion = no\n[profile  work]\n# why\nregion: us-east-2',
  'mac.ini': '[profile a]\rregion = no\r[default]\routput = json\rregion = old-mac\r',
  'other.ini': '[profile default]\nregion = other',
  'home/.config/gcloud/active_config': 'work\n',
  'home/.config/gcloud/configurations/config_work':
    '[billing]\nproject = no\n[core]\nproject = active',
  'home/.config/gcloud/configurations/config_named': '[core]\nproject = named',
  'uv/.venv/pyvenv.cfg': "home = /usr\nprompt = 'own name'",
  '.terraform/environment': 'staging',
  'fresh/providers': '',
  'home/.docker/config.json': '{"currentContext":"colima"}',
};

test.for([
  ['aws', {}, { profile: 'default', region: 'eu-west-1' }],
  [
    'aws',
    { AWS_PROFILE: 'work', AWS_DEFAULT_PROFILE: 'no' },
    { profile: 'work', region: 'us-east-2' },
  ],
  ['aws', { AWS_REGION: 'first', AWS_DEFAULT_REGION: 'no' }, { region: 'first' }],
  ['aws', { AWS_PROFILE: 'unlisted' }, { region: null }],
  ['aws', { AWS_CONFIG_FILE: 'other.ini' }, { region: 'other' }],
  ['aws', { AWS_CONFIG_FILE: '/none' }, { profile: null }],
  ['aws', { AWS_CONFIG_FILE: 'mac.ini' }, { region: 'old-mac' }],
  ['aws', { AWSUME_PROFILE: 'prod', AWS_ACCESS_KEY_ID: '1' }, { profile: 'prod' }],
  ['aws', { AWS_VAULT: 'prod', AWS_ACCESS_KEY_ID: '1', AWS_PROFILE: 'work' }, { profile: 'prod' }],
  ['aws', { AWSUME_PROFILE: 'prod', AWS_PROFILE: 'work' }, { profile: 'work' }],
  ['gcloud', {}, { project: 'active' }],
  ['gcloud', { CLOUDSDK_ACTIVE_CONFIG_NAME: 'named' }, { project: 'named' }],
  [
    'gcloud',
    { CLOUDSDK_ACTIVE_CONFIG_NAME: 'named', CLOUDSDK_CORE_PROJECT: 'first' },
    { project: 'first' },
  ],
  ['python', { VIRTUAL_ENV: 'uv/.venv', CONDA_DEFAULT_ENV: 'base' }, { venv: 'own name' }],
  ['python', { VIRTUAL_ENV: '/envs/web' }, { venv: 'web' }],
  ['python', { CONDA_DEFAULT_ENV: '/envs/data' }, { venv: 'data' }],
  ['python', {}, { venv: null }],
  ['terraform', {}, { workspace: 'staging' }],
  ['terraform', { TF_WORKSPACE: 'first' }, { workspace: 'first' }],
  ['terraform', { TF_DATA_DIR: 'fresh' }, { workspace: 'default' }],
  ['terraform', { TF_DATA_DIR: 'none' }, { workspace: null }],
  ['docker', {}, { context: 'colima' }],
  ['docker', { DOCKER_CONTEXT: 'named' }, { context: 'named' }],
  ['docker', { DOCKER_CONTEXT: 'named', DOCKER_HOST: '1' }, { context: 'default' }],
])('%s under %j', async ([name, environment, values], { box }) => {
  for (const [path, text] of Object.entries(FILES)) box.write(path, text);
  expect((await follow(box, name, environment).settled()).values).toMatchObject(values);
});

test("a tool's files are followed as they come and change, and are never quoted", async ({
  box,
}) => {
  const samples = follow(box, 'docker', {});
  await samples.settled();
  box.write('home/.docker/config.json', '{"auth": hunter2');
  await soon(() => samples.at(-1).error).toBe(
    "Docker's config.json is not valid JSON; fix or remove it",
  );
  box.write('home/.docker/config.json', '{"currentContext":"remote"}');
  await soon(() => samples.at(-1).values.context).toBe('remote');
});
