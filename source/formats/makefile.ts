import { DataNode } from './node';

// A `define` block and a continued line are matched whole, so that nothing inside them is taken for an assignment.
const STATEMENT =
  /^ *(?:(?:export|override) +)*(?:define\b[^]*?^ *endef\b|([^\s:#=?+!]+)[ \t]*(?::{1,3}|\?)?=[ \t]*((?:.*\\\r?\n)*.*))|^(?:.*\\\r?\n)+.*/dgm;

/** The variables of a Makefile. Recipes, which start with a tab, are no part of them. */
export function parseMakefile(text: string): DataNode {
  const root = new DataNode();
  for (const { 1: name, 2: rest = '', indices } of text.matchAll(STATEMENT)) {
    if (name === undefined) continue;
    const written = rest.replace(/(?<!\\)#.*/, '').trimEnd();
    const quoted = /^(["'])([^"']*)\1$/.exec(written)?.[2];
    const value = quoted ?? written;
    const start = (indices?.[2]?.[0] ?? 0) + (quoted === undefined ? 0 : 1);
    root.add(name, new DataNode(value, rest.includes('\n') ? undefined : { start, end: start + value.length }));
  }
  return root;
}
