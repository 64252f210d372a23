import { cached } from '../support/collections';
import { DataNode } from './node';

const SECTION = /^[ \t]*\[([^\]]+)\]/;
const ASSIGNMENT = /^[ \t]*(?:export )?([^\s=:][^=:]*)[=:][ \t]*/;

interface Statement {
  section: DataNode;
  key: string;
  indent: number;
  /** Where the value starts. */
  start: number;
  lines: [string, ...string[]];
}

/** INI files, Java properties and .env files. Keys before the first section are at the top. */
export function parseIni(text: string): DataNode {
  const root = new DataNode();
  const sections = new Map<string, DataNode>();
  const statements: Statement[] = [];
  let section = root;
  let open: Statement | undefined;
  for (const { 0: line, index } of text.matchAll(/^[ \t]*[^\s#;!].*/gm)) {
    const indent = line.search(/\S/);
    // A value goes on in lines that are indented further, as in setup.cfg. In properties, it does after a backslash.
    if (open && (section === root ? /(?<!\\)\\$/.test(open.lines.at(-1) ?? '') : indent > open.indent)) {
      open.lines.push(line.trim());
      continue;
    }
    const title = SECTION.exec(line)?.[1]?.trim();
    if (title !== undefined) section = cached(sections, title, () => root.add(title, new DataNode()));
    const [head, key] = (title === undefined && ASSIGNMENT.exec(line)) || [];
    open =
      head && key
        ? { section, key: key.trim(), indent, start: index + head.length, lines: [line.slice(head.length)] }
        : undefined;
    if (open) statements.push(open);
  }
  for (const statement of statements) statement.section.add(statement.key, valueOf(statement));
  return root;
}

function valueOf({ start, lines }: Statement): DataNode {
  if (lines.length > 1) return new DataNode(lines.join('\n').trim());
  const quoted = /^(["'])(.*?)\1/.exec(lines[0])?.[2];
  const value = quoted ?? lines[0].replace(/(^|\s)[#;].*/, '').trimEnd();
  const from = start + (quoted === undefined ? 0 : 1);
  return new DataNode(value, { start: from, end: from + value.length });
}
