import * as v from 'valibot';
import {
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

const url = v.pipe(
  quoted(),
  v.check(
    (text) => /^https?:\/\/([^/?#]*@)?[^@/?]+([/?]|$)/.test(text) && URL.canParse(text),
    'an http or https address, with any /, ? or # in its password written as %2F, %3F or %23',
  ),
);

export const httpSettings = table({
  url: described(
    url,
    'The URL to fetch. Required. `user:password@` before the host is sent as Basic authentication.',
  ),
  interval: duration('5m', 'Time between requests.'),
  headers: v.optional(
    described(v.record(headerName, headerValue, 'a table of headers'), 'Extra request headers.'),
    {},
  ),
  token_env: text('The environment variable that holds a bearer token.'),
  pick: text(
    'The part of a JSON response to use, such as `current.temperature` or `items.0.name`.',
  ),
  output: choice(
    ['auto', 'text', 'json', 'kv'],
    'How to read the response, as for a script. `auto` reads JSON if the response is JSON, and otherwise the first line.',
  ),
  ...segmentSettings,
});

export type HttpConfig = v.InferOutput<typeof httpSettings>;
