import { DataNode } from './node';
import type { Span } from './span';

const ENTRY = /(?:"([^"\n]*)"|'([^'\n]*)'|(\S.*?)):(?: +(?:"([^"\n]*)"|'([^'\n]*)'|(\S.*))|$)/dmy;

/** An entry that also knows where its key stands. */
export class IndentedNode extends DataNode {
  keySpan?: Span;
}

/**
 * The `key: value` lines of a YAML lock file, nested by indentation. pnpm and Yarn write nothing else that matters
 * here, and a YAML parser takes seconds on such a file. A block is read when it is first asked for.
 */
export function parseIndented(text: string): DataNode {
  return new DataNode(undefined, undefined, (root) => addEntries(root, text, { start: 0, end: text.length }));
}

function addEntries(parent: DataNode, text: string, block: Span): void {
  const body = text.slice(block.start, block.end);
  const indent = /^( *)[^\s#]/m.exec(body)?.[1] ?? '';
  const starts = [...body.matchAll(new RegExp(`^${indent}(?=[^\\s#])`, 'gm'))].map(({ index }) => block.start + index);
  starts.forEach((start, position) => {
    ENTRY.lastIndex = start + indent.length;
    const [, key, value] = ENTRY.exec(text)?.indices?.filter(Boolean) ?? [];
    if (!key) return;
    const inner = { start: ENTRY.lastIndex, end: starts[position + 1] ?? block.end };
    const node = value
      ? new IndentedNode(text.slice(...value), { start: value[0], end: value[1] })
      : new IndentedNode(undefined, undefined, (self) => addEntries(self, text, inner));
    node.keySpan = { start: key[0], end: key[1] };
    parent.add(text.slice(...key), node);
  });
}
