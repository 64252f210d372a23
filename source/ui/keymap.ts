// A screen's keys as data. The same list handles them, fills the footer and makes the help.
import type { Key } from 'ink';
import { widthOf } from './rows/text';

export interface Binding {
  /** As `nameOf` gives them. */
  keys: readonly string[];
  /** How the footer and the help write them. Default: the first. */
  label?: string;
  /** A word or two for the footer. Without it, the key is only in the help. */
  hint?: string;
  help: string;
  /** Absent for a key that a menu or a field handles. */
  run?: (key: string) => unknown;
}

/** Of two bindings for a key, the first wins. The footer drops the last ones if it is too narrow. */
export type Keymap = readonly (Binding | false | undefined)[];

/** Gets the key's name, and the text that it types. Gives whether it has used the key. */
export type KeyHandler = (name: string, text: string) => boolean;

const NAMES = {
  return: 'enter',
  escape: 'esc',
  upArrow: 'up',
  downArrow: 'down',
  leftArrow: 'left',
  rightArrow: 'right',
  pageUp: 'pageup',
  pageDown: 'pagedown',
  home: 'home',
  end: 'end',
  backspace: 'backspace',
  // Ink cannot tell the two apart.
  delete: 'backspace',
  tab: 'tab',
} satisfies Partial<Record<keyof Key, string>>;

/** "enter", "shift-tab", "ctrl-u", "space" or "a", and what the key types. */
export function nameOf(input: string, key: Key): [name: string, text: string] {
  const name = Object.entries(NAMES).find(([flag]) => key[flag as keyof Key])?.[1];
  if (name) return [name === 'tab' && key.shift ? 'shift-tab' : name, ''];
  if (key.ctrl || key.meta) return [`${key.ctrl ? 'ctrl' : 'alt'}-${input}`, ''];
  return [input === ' ' ? 'space' : [...input].length === 1 ? input : 'paste', input];
}

export const labelOf = ({ label, keys }: Binding): string => label ?? keys[0] ?? '';

/** The bindings, without those whose keys are all taken by earlier ones. */
export function bindingsIn(keymap: Keymap): Binding[] {
  const taken = new Set<string>();
  return keymap.filter((binding): binding is Binding => {
    if (!binding || binding.keys.every((key) => taken.has(key))) return false;
    for (const key of binding.keys) taken.add(key);
    return true;
  });
}

/** As many hints as fit. `last` is always there. */
export function footerOf(bindings: readonly Binding[], columns: number, last?: string): string {
  const hints = bindings.flatMap((binding) => (binding.hint ? `${labelOf(binding)} ${binding.hint}` : []));
  const lineOf = (count: number): string => [...hints.slice(0, count), ...(last ? [last] : [])].join(' · ');
  let count = hints.length;
  while (count > 1 && widthOf(lineOf(count)) > columns) count--;
  return lineOf(count);
}

/** → and the like go forward, and their opposites back. */
export const directionOf = (key: string): 1 | -1 => (/^(left|up|k|pageup|home|shift-tab)$/.test(key) ? -1 : 1);
