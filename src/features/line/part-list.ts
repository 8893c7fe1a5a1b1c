const CLOSING: Readonly<Record<string, string>> = { '{': '}', '(': ')', '[': ']' };

/** Splits at spaces and commas, except in quotes and in tmux's `#{…}`, `#(…)` and `#[…]`. */
export function splitParts(text: string): string[] {
  const parts: string[] = [];
  const awaited: string[] = [];
  let [part, quote] = ['', ''];
  for (const character of text) {
    const closing = CLOSING[character];
    if (closing && (part.endsWith('#') || awaited.at(-1) === closing)) awaited.push(closing);
    else if (character === awaited.at(-1)) awaited.pop();

    if (awaited.length > 0) part += character;
    else if (character === quote) quote = '';
    else if (!quote && !part && /["']/.test(character)) quote = character;
    else if (quote || !/[\s,]/.test(character)) part += character;
    else {
      parts.push(part);
      part = '';
    }
  }
  return [...parts, part].filter(Boolean);
}

/** Anything that could not be a name is a tmux format. */
export const isFormat = (part: string) => !/^@?[\w.-]+$/.test(part);
