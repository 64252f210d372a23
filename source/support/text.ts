// Terminal escape sequences: CSI (colours, cursor moves) and OSC (titles, links).
// eslint-disable-next-line no-control-regex
const SEQUENCES = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;

// C0 and C1 controls except tab and line feed, and the marks that reorder text.
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Text from a commit, file or program, without anything that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(SEQUENCES, '').replace(CONTROLS, '');
}

/** Like `printable`, but shows each control character, for a diff that must hide nothing. */
export function withVisibleControls(text: string): string {
  return text.replace(CONTROLS, (char) => (char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd'));
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** A longer line is data or minified code, and is not searched for a version. */
export const LONGEST_LINE = 1000;

/** The text from the start of a line up to `offset`. */
export function lineUpTo(text: string, offset: number): string {
  const before = text.slice(0, offset);
  return before.slice(before.lastIndexOf('\n') + 1);
}

export function firstLine(text: string): string {
  return /^.*/.exec(text.trimStart())?.[0] ?? '';
}

/** The number, from 1, of the line that holds `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** "a, b, c and 4 more" */
export function listed(items: readonly string[], limit = 3): string {
  const shown = items.length > limit ? [...items.slice(0, limit), `${items.length - limit} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function shortOid(oid: string): string {
  return oid.slice(0, 7);
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * The letters beyond ASCII, for a character class. It includes a few symbols too. `\p{L}` is exact, but each pattern
 * with it takes milliseconds to compile.
 */
export const OTHER_LETTERS = '\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u2c00-\u2dff\u3040-\ud7ff';
export const LETTERS = `A-Za-z${OTHER_LETTERS}`;

const WORD = new RegExp(`[${LETTERS}]+`, 'g');

/** In lower case. */
export function wordsIn(text: string): string[] {
  return text.toLowerCase().match(WORD) ?? [];
}

export const startsUpper = (text: string): boolean => text.charAt(0) !== text.charAt(0).toLowerCase();
export const startsLower = (text: string): boolean => text.charAt(0) !== text.charAt(0).toUpperCase();

/** JSON with some characters as `\u00e9`. */
export function escapedJson(json: string, characters = /[\u0080-\uffff]/g): string {
  return json.replace(characters, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Reads `/^hotfix/i`. Undefined for any other text, and for a pattern that is not valid. */
export function slashedRegExp(written: string): RegExp | undefined {
  const [, source, flags = ''] = /^\/(.+)\/([a-z]*)$/s.exec(written) ?? [];
  try {
    // With g or y, a match would depend on the one before it.
    return source === undefined ? undefined : new RegExp(source, flags.replace(/[gy]/g, ''));
  } catch {
    return undefined;
  }
}

export function sizeText(bytes: number): string {
  return bytes < 1e3 ? `${bytes} B` : bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The text as one word of a POSIX shell. */
export const singleQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
