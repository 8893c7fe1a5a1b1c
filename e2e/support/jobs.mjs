export const ADOPT = 'set -g @statusd-adopt on';

export const jobsOf = async (box) =>
  JSON.parse((await box.statusd(['jobs', '--json'])).stdout).jobs;

export const treatments = async (box) => (await jobsOf(box)).map(({ treatment }) => treatment);
