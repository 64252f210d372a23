import { DataNode } from './node';

// A line that is indented further than its key goes on with that key's value, as in setup.cfg.
const STATEMENT =
  /^[ \t]*\[([^\]\r\n]+)\]|^([ \t]*)(?:export )?([^\s#;!=:][^=:\r\n]*)[=:][ \t]*(.*)((?:\r?\n\2[ \t]+\S.*)*)/dgm;

/** INI files, Java properties and .env files. Keys before the first section are at the top. */
export function parseIni(text: string): DataNode {
  const root = new DataNode();
  let section = root;
  for (const match of text.matchAll(STATEMENT)) {
    const [, title, , key = '', rest = '', continued = ''] = match;
    if (title !== undefined) {
      section = root.get(title).exists ? root.get(title) : root.add(title, new DataNode());
      continue;
    }
    const quoted = /^(["'])(.*?)\1/.exec(rest)?.[2];
    const value = quoted ?? rest.replace(/(^|\s)[#;].*/, '').trimEnd();
    const start = (match.indices?.[4]?.[0] ?? 0) + (quoted === undefined ? 0 : 1);
    section.add(
      key.trim(),
      continued ? new DataNode((value + continued).trim()) : new DataNode(value, { start, end: start + value.length }),
    );
  }
  return root;
}
