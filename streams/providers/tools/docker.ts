import { attempt } from '../../system/errors';
import { digText, parseJson } from '../../text/json';
import { defineTool } from './tool';

export const docker = defineTool({
  name: 'docker',
  description: 'The current Docker context.',
  variables: ['DOCKER_HOST', 'DOCKER_CONTEXT', 'DOCKER_CONFIG'],
  segment: { label: { plain: 'DOCKER', nerd: '\uf308' }, format: '{context}' },
  fields: {
    context:
      "`default` if `DOCKER_HOST` is set; otherwise `DOCKER_CONTEXT`, or the context in Docker's config file.",
  },
  async find({ env, read }) {
    // Docker's manual puts the context first, but its source does this.
    const named = env.DOCKER_HOST ? 'default' : env.DOCKER_CONTEXT;
    if (named) return { context: named };
    const text = await read(`${env.DOCKER_CONFIG ?? '~/.docker'}/config.json`);
    if (text === undefined) return { context: null };
    // The parser's message would quote the file, which holds passwords.
    const config = text.trim() ? attempt(() => parseJson(text)) : {};
    if (config === undefined) {
      throw new Error("Docker's config.json is not valid JSON; fix or remove it");
    }
    return { context: digText(config, 'currentContext') ?? 'default' };
  },
});
