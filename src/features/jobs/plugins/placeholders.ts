import { PLACEHOLDERS } from '../../../../streams/placeholders/registry';
import { AS_PS_PREFIX } from '../../../../streams/placeholders/tmux-cpu';

const SCRIPT = /^[^\s;&|]*tmux-(?:cpu|battery)[^/ ]{0,40}\/scripts\/(\w+)\.sh(?: ([fb]g))?$/;

/** The placeholder whose text a script of tmux-cpu or tmux-battery prints. */
export async function placeholderFor(
  command: string,
  isInstalled: (program: string) => Promise<boolean>,
) {
  const script = SCRIPT.exec(command)?.slice(1).filter(Boolean).join('_') ?? '';
  // Without these two, tmux-cpu adds up what `ps` prints.
  const usesPs =
    PLACEHOLDERS.has(AS_PS_PREFIX + script) &&
    !(await isInstalled('iostat')) &&
    !(await isInstalled('sar'));
  const name = usesPs ? AS_PS_PREFIX + script : script;
  const placeholder = PLACEHOLDERS.get(name);
  return placeholder && { name, placeholder };
}
