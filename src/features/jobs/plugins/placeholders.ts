import { PLACEHOLDERS } from '../../../../streams/placeholders/registry';
import { AS_PS_PREFIX } from '../../../../streams/placeholders/tmux-cpu';

const SCRIPT = /^([^\s;&|]*tmux-(?:cpu|battery)[^/ ]{0,40}\/scripts\/)(\w+)\.sh(?: ([fb]g))?$/;

export interface PluginFiles {
  isInstalled: (program: string) => Promise<boolean>;
  readScript: (path: string) => Promise<string | undefined>;
}

/** Without `iostat` and `sar`, tmux-cpu adds up what `ps` prints. */
async function fallsBackOnPs(folder: string, { isInstalled, readScript }: PluginFiles) {
  const canUsePs = (await readScript(`${folder}cpu_percentage.sh`))?.includes('ps aux') ?? false;
  return canUsePs && !(await isInstalled('iostat')) && !(await isInstalled('sar'));
}

/** The placeholder whose text a script of tmux-cpu or tmux-battery prints. */
export async function placeholderFor(command: string, files: PluginFiles) {
  const [, folder = '', ...words] = SCRIPT.exec(command) ?? [];
  const script = words.filter(Boolean).join('_');
  const usesPs = PLACEHOLDERS.has(AS_PS_PREFIX + script) && (await fallsBackOnPs(folder, files));
  const name = usesPs ? AS_PS_PREFIX + script : script;
  const placeholder = PLACEHOLDERS.get(name);
  return placeholder && { name, placeholder };
}
