import { expect, test } from 'vitest';
import { drawnIf } from '../../../../src/features/jobs/drawn';

const withStatusOn = (format) => format && `#{?#{==:#{status},off},,${format}}`;

test.for([
  ['a #(job) b', '1'],
  ['#{?@on,x#(job),#(other)}', '#{?@on,1,}'],
  ['#{?#{==:#(job),a},b,c}', '1'],
  ['#{?@a,x,@b,#(job),y}', '#{?@a,,#{?@b,1,}}'],
  ['#{=5:#{?@on,,#{E:@nested}}}', '#{?@on,,#{?@deep,1,}}'],
  ['#{W:x,#(job)}', '#{W:,1}'],
  ['#{?client_prefix,#(job),}', null],
  ['#{?#(other),#(job),}', null],
  ['#{?client_prefix,#(job),}#(job)', '1'],
])('%s', ([value, expected]) => {
  const options = Object.entries({
    'status-right': value,
    '@nested': '#{?@deep,#(job),#{E:@nested}}',
  }).map(([name, value]) => ({ name, value, scope: ['-g'] }));
  expect(drawnIf('job', options)).toBe(withStatusOn(expected));
});
