import { isAbsolute, resolve } from 'node:path';
import * as v from 'valibot';

// Schemas for the arguments of requests. Each message completes `expected "name" to be …`.

/** Null counts as absent. */
export const optional = <Input, Output>(schema: v.GenericSchema<Input, Output>) =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );

function numberThat(isValid: (value: number) => boolean, expected: string) {
  return v.pipe(
    v.number(expected),
    v.check((value) => isValid(value) && value < 2 ** 31, expected),
  );
}

export const text = v.string('a string');
/** Anything but `true` counts as false. */
export const flag = v.fallback(v.optional(v.boolean(), false), false);
export const milliseconds = numberThat((ms) => ms >= 0, 'a number of milliseconds, below 2^31');
export const pid = numberThat((id) => Number.isInteger(id) && id > 0, 'a process id');
export const paneId = v.pipe(text, v.regex(/^%\d+$/, 'an id such as %3'));
export const absolutePath = v.pipe(
  text,
  v.check((path) => isAbsolute(path) && !path.includes('\0'), 'absolute'),
  v.transform((path) => resolve(path)),
);
