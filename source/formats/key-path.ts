// A path to values in a document of any format: `image.tag`, `items[0].version`, `deps[name=oar].version`.
import type { DataNode } from './node';

interface Segment {
  /** Absent for a list at the top of the document. */
  key?: string;
  /** What stands in brackets: an index, `*`, or `key=value`. */
  selector?: string;
}

const SEGMENT = /(?:(?:^|\.)([^.[\]"]+)|\.?\["([^"]*)"\]|(?:^|\.)"([^"]*)")?(?:\[(\d+|\*|[^=\]"]+=[^\]]*)\])?/gy;

function segmentsOf(path: string): Segment[] | undefined {
  const matches = [...path.matchAll(SEGMENT)].filter(([whole]) => whole !== '');
  if (path === '' || matches.map(([whole]) => whole).join('') !== path) return undefined;
  return matches.map(([, plain, bracketed, quoted, selector]) => ({ key: plain ?? bracketed ?? quoted, selector }));
}

export function isKeyPath(path: string): boolean {
  return segmentsOf(path) !== undefined;
}

/** The key, if the path has only one. */
export function topKeyOf(path: string): string | undefined {
  const [first, second] = segmentsOf(path) ?? [];
  return second || first?.selector !== undefined ? undefined : first?.key;
}

/** Whether the path asks for several values. */
export function selectsMany(path: string): boolean {
  return segmentsOf(path)?.some(({ selector = '0' }) => !/^\d+$/.test(selector)) ?? false;
}

/** Every value at the path. A key that is repeated, as in XML, gives several. */
export function nodesAt(root: DataNode, path: string): DataNode[] {
  return follow([root], segmentsOf(path) ?? []);
}

function follow(nodes: readonly DataNode[], [segment, ...rest]: readonly Segment[]): DataNode[] {
  if (!segment) return [...nodes];
  const { key, selector } = segment;
  const children = key === undefined ? nodes : nodes.flatMap((node) => node.all(key));
  const matches = follow(selector === undefined ? children : selected(children, selector), rest);
  const [next, ...others] = rest;
  // A key may have dots of its own, as `app.version` has in a properties file.
  if (matches.length > 0 || key === undefined || selector !== undefined || next?.key === undefined) return matches;
  return follow(nodes, [{ ...next, key: `${key}.${next.key}` }, ...others]);
}

/** Chooses among the items of a list, or among the values of a repeated key. */
function selected(nodes: readonly DataNode[], selector: string): DataNode[] {
  const candidates = nodes.flatMap((node) => (node.entries[0]?.[0] === '0' ? node.items : [node]));
  if (selector === '*') return candidates;
  const [, key, value] = /^([^=]+)=(.*)$/.exec(selector) ?? [];
  if (key === undefined) return candidates.slice(Number(selector), Number(selector) + 1);
  return candidates.filter((node) => node.get(key).value === value);
}
