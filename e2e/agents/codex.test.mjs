import { describeSteps } from './steps.mjs';

describeSteps('codex', 'with hooks', { hooks: true, finished: 'done', failed: 'failed' });
// Its title is at rest while only a sub-agent works.
describeSteps('codex', 'by its title', {
  finished: 'done',
  failed: 'ended',
  misses: ['a sub-agent that works'],
});
