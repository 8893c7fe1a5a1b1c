// Records a short session in a real tmux: one frame after each step has shown.
import { run } from '../../e2e/support/forge.mjs';
import { painted } from '../../e2e/support/painted.mjs';
import { choose, sampleServer } from '../../e2e/support/sample-line.mjs';
import { until } from '../../e2e/support/until.mjs';

const SCREEN = { cols: 130, rows: 6 };
const MS = { key: 110, pause: 1700 };
const KEYS_A_FRAME = 3;

export async function record(box, forge) {
  box.env.PS1 = '$ ';
  const sample = await sampleServer(box, forge, 'set -g @statusd-theme catppuccin-mocha');
  const client = await box.attach(undefined, SCREEN);
  await sample.load(client);
  sample.open(3);
  await choose(box, { right: 'git ci pr cpu time', separator: 'round' });
  const frames = [];
  async function frame(ms, shows) {
    await until(() => shows(client.text()));
    frames.push({
      ms,
      rows: Array.from({ length: SCREEN.rows }, (_, row) => painted(client, row)),
    });
  }
  async function type(command, result) {
    for (let at = 0; at < command.length; at += KEYS_A_FRAME) {
      client.type(command.slice(at, at + KEYS_A_FRAME));
      await frame(MS.key, (text) =>
        text.includes(`$ ${command.slice(0, at + KEYS_A_FRAME).trimEnd()}`),
      );
    }
    client.type('\r');
    await frame(MS.pause, (text) => result.test(text));
  }

  await frame(MS.pause, (text) => /\ue0b6.*●1.*#482/.test(text));
  await type('git stash -uq', /redirect ≡1/);
  const sha = box.git(sample.repo, 'rev-parse', 'HEAD');
  forge.set(
    'o/r',
    sha,
    ['lint', 'unit', 'docs', 'e2e'].map((name) => run(name, 'success')),
  );
  await box.statusd(['refresh', sample.repo]);
  await frame(MS.pause, (text) => /✓4.*ready/.test(text));
  await type('git switch -qc feature/search', /GIT\W*feature\/search(?!.*#482).*✓4/);
  await type('touch search.js', /\?1/);
  await box.statusd(['mark', 'done', '--pane', '%2']);
  await frame(2 * MS.pause, (text) => /tests ✓/.test(text));
  return frames;
}
