// Sets one value in a JSON text, and leaves every other byte.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { isRecord } from '../support/collections';
import { lineEnding, replaceSpans } from './span';

export type Keys = readonly (string | number)[];

/** A copy with the value at `keys`. A last key of -1 appends to a list. */
export function withValue(holder: unknown, [key, ...rest]: Keys, value: unknown): unknown {
  if (key === undefined) return value;
  if (typeof key === 'string') {
    const table = isRecord(holder) ? holder : {};
    return { ...table, [key]: withValue(table[key], rest, value) };
  }
  const list: unknown[] = Array.isArray(holder) ? holder : [];
  return key === -1 ? [...list, value] : list.with(key, withValue(list[key], rest, value));
}

/** On one line, as `{ "a": [1, 2] }` or as TOML's `{ a = [1, 2] }`. */
export function inline(value: unknown, keyOf = (key: string): string => `${JSON.stringify(key)}: `): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, keyOf)).join(', ')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, own]) => keyOf(key) + inline(own, keyOf));
  return `{ ${pairs.join(', ')} }`;
}

/** jsonc-parser's own `modify` is not used, since it reformats the lines around its edit. */
export function setInJson(text: string, keys: Keys, value: unknown): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const nodeAt = (depth: number): Node | undefined => root && findNodeAtLocation(root, keys.slice(0, depth));
  let depth = keys.length;
  while (depth > 0 && !nodeAt(depth)) depth--;
  const [node, key] = [nodeAt(depth), keys[depth]];
  if (!node) return text;
  const end = node.offset + node.length;
  if (key === undefined) return replaceSpans(text, [{ start: node.offset, end, text: inline(value) }]);

  const item =
    (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '') +
    inline(withValue(undefined, keys.slice(depth + 1), value));
  const insert = (at: number, added: string, into = text): string => into.slice(0, at) + added + into.slice(at);
  const eol = lineEnding(text);
  const last = node.children?.at(-1);
  if (!last) {
    const isOpen = text.slice(node.offset, end).includes('\n');
    return insert(node.offset + 1, node === root ? `${eol}  ${item}${isOpen ? '' : eol}` : item);
  }
  const lastEnd = last.offset + last.length;
  const indent = text.slice(text.lastIndexOf('\n', last.offset) + 1, last.offset);
  // The rest of the last item's line, with its comment, stays on that line.
  const rest = /^[ \t]*(,?)[ \t]*(?:\/\/.*|\/\*.*?\*\/[ \t]*)?(?=\r?\n)/.exec(text.slice(lastEnd));
  if (!rest || indent.trim() !== '') return insert(lastEnd, `, ${item}`);
  const [line, comma] = rest;
  return insert(lastEnd, comma ? '' : ',', insert(lastEnd + line.length, `${eol}${indent}${item}${comma}`));
}
