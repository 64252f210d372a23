// Yarn 1 omits members. In Yarn 2 and later, a member's key lists all ranges on it: `oar@npm:^1.2.0, oar@workspace:oar`.
import type { Document, ProjectFiles } from '../files/project-files';
import { IndentedNode } from '../formats/indented';
import type { DataNode } from '../formats/node';
import { unique } from '../support/collections';
import { escapeRegExp } from '../support/text';
import type { RangeMove } from './detector';
import type { Dependency, Lock } from './npm-lock';
import { siteAt, sitesMatching } from './sites';

const bare = (descriptor: string): string => descriptor.replace(/^(@?[^@]+)@npm:/, '$1@');
const descriptorsIn = (key: string): string[] => key.replaceAll('"', '').split(', ');

export function yarnLock(file: Document, key: string, files: ProjectFiles): Lock {
  const index = (): { members: Map<string, DataNode>; others: Set<string> } =>
    files.memo(`yarn descriptors ${file.path}`, () => {
      const [members, others] = [new Map<string, DataNode>(), new Set<string>()];
      for (const [list, entry] of file.root.entries) {
        const isMember = list.includes('@workspace:');
        for (const descriptor of descriptorsIn(list)) {
          if (!isMember) others.add(bare(descriptor));
          else members.set(bare(descriptor), entry).set(descriptor.replace(/^.+@workspace:/, 'workspace:'), entry);
        }
      }
      return { members, others };
    });
  const descriptorOf = ({ field, key: name, name: target, specifier }: Dependency): string =>
    bare(`${field === 'overrides' ? target : name}@${specifier}`);
  return {
    tool: 'yarn',
    file,
    versions: [],
    specifiersOf({ field, key: name, catalog }) {
      const member = field === 'overrides' || catalog ? undefined : index().members.get(`workspace:${key || '.'}`);
      return member ? [member.get(field === 'peerDependencies' ? field : 'dependencies', name)] : [];
    },
    sitesOf(dependency) {
      const entry = dependency.field === 'peerDependencies' ? undefined : index().members.get(descriptorOf(dependency));
      if (!(entry instanceof IndentedNode) || !entry.keySpan) return [];
      const site = siteAt(file, entry.keySpan, dependency.reason);
      return [{ ...site, write: (moves) => movedKey(site.text, moves) }];
    },
    versionsOf({ key: name, specifier }, dir) {
      const entry = String.raw`^"?${escapeRegExp(`${name}@${specifier}`)}"?:\r?\n +version "([^"]+)"`;
      return dir === undefined ? [] : sitesMatching(file, new RegExp(entry, 'm'), `lock entry of ${name}`);
    },
    isFromRegistry: (dependency) =>
      dependency.field !== 'peerDependencies' && index().others.has(descriptorOf(dependency)),
  };
}

/** Two ranges may become one, and one may become two if only some of its dependents move. Yarn keeps them sorted. */
function movedKey(key: string, moves: readonly RangeMove[]): string {
  const descriptors = descriptorsIn(key).flatMap((descriptor) => {
    const own = moves.filter(({ from }) => [':', '@'].some((mark) => descriptor.endsWith(mark + from)));
    return own.length > 0 ? own.map(({ from, to }) => descriptor.slice(0, -from.length) + to) : descriptor;
  });
  return unique(descriptors).sort().join(', ');
}
