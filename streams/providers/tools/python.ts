import { basename, dirname } from 'node:path';
import { iniValue } from '../../text/ini';
import { defineTool } from './tool';

export const python = defineTool({
  name: 'python',
  description: 'The active Python environment. Supports virtualenv, uv and conda.',
  variables: ['VIRTUAL_ENV', 'CONDA_DEFAULT_ENV'],
  segment: { label: { plain: 'PY', nerd: '\ue73c' }, format: '{venv}' },
  fields: {
    venv: "The environment's prompt name, or else its directory name. For `.venv`, the name of the project's directory.",
  },
  async find({ env: { VIRTUAL_ENV: folder, CONDA_DEFAULT_ENV: conda }, read }) {
    if (!folder) return { venv: conda ? basename(conda) : null };
    const prompt = iniValue((await read(`${folder}/pyvenv.cfg`)) ?? '', () => true, 'prompt');
    const name = basename(basename(folder) === '.venv' ? dirname(folder) : folder);
    return { venv: prompt?.replace(/^(["'])(.*)\1$/, '$2') ?? name };
  },
});
