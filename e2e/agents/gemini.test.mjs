import { describeSteps } from './steps.mjs';

describeSteps('gemini', 'with hooks', { hooks: true, finished: 'done', failed: 'failed' });
describeSteps('gemini', 'by its title', { finished: 'ended', failed: 'ended' });
