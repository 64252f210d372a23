import { Composer, isMap, isScalar, isSeq, Lexer, parse, Parser, type CST, type Scalar } from 'yaml';
import { firstLine, lineAt } from '../support/text';
import { DataNode, FormatError, MAX_DEPTH, tooDeep } from './node';

/** The YAML spec treats a lone CR as a line end, but the `yaml` package does not. */
const LONE_RETURN = /\r(?!\n)/g;

/** All documents in the file share one root. Aliases are not followed: a value is edited at its anchor. */
export function parseYaml(text: string): DataNode {
  const root = new DataNode();
  // The failsafe schema keeps `1.10` as text.
  for (const document of new Composer({ schema: 'failsafe', uniqueKeys: false }).compose(tokensOf(text))) {
    const [error] = document.errors;
    if (error) throw new FormatError(firstLine(error.message), lineAt(text, error.pos[0]));
    for (const [key, node] of toNode(document.contents, text).entries) root.add(key, node);
  }
  return root;
}

/** Stops at the limit on depth, before the parser has gone through the whole text. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text.replace(LONE_RETURN, '\n'))) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(lineAt(text, parser.offset));
  }
  yield* parser.end();
}

function toNode(item: unknown, text: string): DataNode {
  if (isScalar(item)) return scalarNode(item, text);
  const node = new DataNode();
  if (!isMap(item) && !isSeq(item)) return node;
  if (isSeq(item)) for (const child of item.items) node.add(undefined, toNode(child, text));
  else for (const { key, value } of item.items) node.add(String(key), toNode(value, text));
  return node;
}

function scalarNode({ value, range, type }: Scalar, text: string): DataNode {
  const [start = 0, end = 0] = range ?? [];
  const content = typeof value === 'string' ? value : '';
  if (type === 'QUOTE_DOUBLE' || type === 'QUOTE_SINGLE')
    return new DataNode(content, { start: start + 1, end: end - 1 });
  if (type === 'PLAIN') return start === end ? new DataNode() : new DataNode(content, { start, end });
  // A block scalar can be edited if it is a single line.
  const line = content.trim();
  const at = text.slice(0, end).indexOf(line, text.indexOf('\n', start));
  return new DataNode(line, at === -1 ? undefined : { start: at, end: at + line.length });
}

/** The document as plain data, for a config. */
export function parseYamlData(text: string): unknown {
  parseYaml(text);
  try {
    const data: unknown = parse(text, { uniqueKeys: false, logLevel: 'silent' });
    // An alias may lead back to its own anchor, and no reader could follow that to an end.
    JSON.stringify(data);
    return data;
  } catch {
    throw new FormatError('an alias cannot be resolved', lineAt(text, Math.max(0, text.search(/(?<![\w'"*/])\*\w/))));
  }
}
