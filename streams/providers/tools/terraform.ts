import { defineTool } from './tool';

export const terraform = defineTool({
  name: 'terraform',
  description: "The Terraform or OpenTofu workspace in the pane's directory.",
  variables: ['TF_WORKSPACE', 'TF_DATA_DIR'],
  isByDirectory: true,
  segment: { label: { plain: 'TF', nerd: '\u{f1062}' }, format: '{workspace}' },
  fields: {
    workspace:
      '`TF_WORKSPACE`, or the selected workspace. In an initialised directory with none selected, `default`.',
  },
  async find({ env, read, exists }) {
    if (env.TF_WORKSPACE) return { workspace: env.TF_WORKSPACE };
    const data = env.TF_DATA_DIR ?? '.terraform';
    // Watching a file whose folder is missing also tells when that folder comes.
    const selected = (await read(`${data}/environment`))?.trim();
    return { workspace: selected || ((await exists(data)) ? 'default' : null) };
  },
});
