import { isRecord, type Json } from '../../../streams/text/json';
import { printable } from '../../../streams/text/printable';
import type { Answer } from '../../protocol/replies';
import { toJson } from './print';
import { variableName } from './shell-names';
import { shellQuote } from '../../../streams/text/shell-quote';

/** Each format by its suffix, as in `g.j`. */
export const FORMATS = {
  p: 'text',
  j: 'json',
  s: 'sh',
  c: 'csv',
  C: 'csv-header',
  t: 'tsv',
  T: 'tsv-header',
  f: 'template',
} as const;

export type Format = (typeof FORMATS)[keyof typeof FORMATS];

export interface Style {
  format?: Format;
  template?: string;
}

export type Fields = [name: string, value: Json][];

/** Tabs and newlines are data to a script, and harmless to a terminal. */
function textOf(value: Json): string {
  if (value === null) return '';
  return typeof value === 'object' ? toJson(value) : String(value).replace(/[^\t\n]+/g, printable);
}

/** A spreadsheet would run text that begins like a formula. A number stays a number. */
function cellOf(value: Json): string {
  const text = textOf(value);
  const formula =
    typeof value === 'string' && /^\s*[=+\-@]/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
  return formula ? `'${text}` : text;
}

const quoteCell = (cell: string) => `"${cell.replaceAll('"', '""')}"`;
const csv = (value: Json) =>
  /[",;\t\n]/.test(cellOf(value)) ? quoteCell(cellOf(value)) : cellOf(value);
const tsv = (value: Json) =>
  (cellOf(value).startsWith('"') ? quoteCell : String)(printable(cellOf(value)));

/** A whole provider gives its fields; a field gives itself. */
export function fieldsOf(key: string, data: Json): Fields {
  if (isRecord(data) && !/[.:]/.test(key)) return Object.entries(data);
  return [[key.split(/[.:]/).at(-1) ?? key, data]];
}

function fillTemplate(template: string, fields: Fields): string {
  return template.replace(
    /\{\{ *([\w.:-]+) *\}\}|\{([\w.:-]+)\}/g,
    (_, doubled?: string, single?: string) => {
      const name = doubled ?? single ?? '';
      const field =
        fields.find(([key]) => key === name) ?? fields.find(([key]) => key.endsWith(`.${name}`));
      if (field) return textOf(field[1]);
      throw new Error(
        `the template uses {${name}}, which is not a field; expected one of ${fields.map(([key]) => key).join(', ')}`,
      );
    },
  );
}

/** The lines that print an answer. With no data, only JSON prints anything. */
export function render(
  answer: Answer,
  fields: Fields,
  { format = 'text', template = '' }: Style,
): string[] {
  const { data, age_ms, stale } = answer;
  if (format === 'json') return [toJson({ ok: true, data, age_ms, stale })];
  if (data === null) return [];
  const values = fields.map(([, value]) => value);
  switch (format) {
    case 'text':
      return values.length === 1 ? values.map(textOf) : values.map(textOf).map(printable);
    case 'sh':
      return fields.map(([name, value]) => `${variableName(name)}=${shellQuote(textOf(value))}`);
    case 'template':
      return [fillTemplate(template, fields)];
    default: {
      const [cell, separator] = format.startsWith('csv') ? [csv, ','] : [tsv, '\t'];
      const rows = format.endsWith('header') ? [fields.map(([name]) => name), values] : [values];
      return rows.map((row) => row.map(cell).join(separator));
    }
  }
}
