import * as v from 'valibot';
import {
  address,
  choice,
  described,
  duration,
  quoted,
  segmentSettings,
  table,
  text,
} from '../../runtime/settings';

const headerName = v.pipe(v.string(), v.regex(/^[\w-]+$/, 'the name of a header'));
const headerValue = v.pipe(quoted(), v.regex(/^[ -~]*$/, 'plain ASCII on one line'));

export const httpSettings = table({
  url: described(address, 'What to get. Required.'),
  interval: duration('5m', 'Time between requests.'),
  headers: v.optional(
    described(v.record(headerName, headerValue, 'a table of headers'), 'Further headers.'),
    {},
  ),
  token_env: text('The environment variable that holds a bearer token.'),
  pick: text('The part of a JSON answer to use, such as `current.temperature` or `items.0.name`.'),
  output: choice(
    ['auto', 'text', 'json', 'kv'],
    'As for a script. With `auto`, JSON where it is that, and else the first line.',
  ),
  ...segmentSettings,
});

export type HttpConfig = v.InferOutput<typeof httpSettings>;
