import { describeSteps } from './steps.mjs';

describeSteps('opencode', 'with its plugin', { hooks: true, finished: 'done', failed: 'failed' });
