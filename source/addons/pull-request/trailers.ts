// The release commit of a pull request says in its trailers what it releases, so no clone needs stored state or a token.
import type { Package } from '../../project/project';
import { versionTextIn } from '../../releases/tag-format';
import type { Version } from '../../version/scheme';

/** A part of a release that a reviewer has changed, and that every later commit of the pull request keeps. */
export interface Edited {
  part: 'notes' | 'version';
  tag: string;
}

export interface Trailers {
  /** The branch that it is to be merged into, and where that branch stood. */
  base: string;
  from: string;
  /** The tags that it is to get. */
  tags: string[];
  edited: Edited[];
  /** Who made those edits, as `Name <address>`. */
  editors: string[];
}

export function withTrailers(message: string, { base, from, tags, edited, editors }: Trailers): string {
  const lines = [
    `Release-Base: ${base} ${from}`,
    ...tags.map((tag) => `Release-Tag: ${tag}`),
    ...edited.map(({ part, tag }) => `Release-Edited: ${part} ${tag}`).sort(),
    ...editors.map((editor) => `Co-authored-by: ${editor}`),
  ];
  // Git reads trailers only from the last paragraph, so a sign-off must stay in it.
  const gap = /\n\n([\w-]+: .*\n)+$/.test(message) ? '' : '\n';
  return `${message.trimEnd()}\n${gap}${lines.join('\n')}\n`;
}

/** They may be indented, as `git merge --squash` leaves them. */
export function trailersOf(message: string): Trailers | undefined {
  const [, base, from] = [...message.matchAll(/^ *Release-Base: (\S+) ([0-9a-f]{40,64})\s*$/gm)].at(-1) ?? [];
  if (!base || !from) return undefined;
  const tags = [...message.matchAll(/^ *Release-Tag: (\S+)\s*$/gm)].map(([, tag = '']) => tag);
  const edited = [...message.matchAll(/^ *Release-Edited: (notes|version) (\S+)\s*$/gm)].map(
    ([, part, tag = '']): Edited => ({ part: part === 'notes' ? part : 'version', tag }),
  );
  const editors = [...message.slice(message.lastIndexOf('Release-Base:')).matchAll(/^ *Co-authored-by: (.+)/gm)];
  return { base, from, tags, edited, editors: editors.map(([, editor = '']) => editor.trim()) };
}

/** The version of the package that one of the tags names, unless a release has reached it since. */
export function proposedVersion(pkg: Package, tags: readonly string[]): { tag: string; version: Version } | undefined {
  const { scheme, last, tagFormat, name } = pkg;
  const [proposed] = tags.flatMap((tag) => {
    const version = scheme.parse(versionTextIn(tag, tagFormat, name) ?? '');
    return version ? { tag, version } : [];
  });
  return proposed && (!last || scheme.compare(proposed.version, last.version) > 0) ? proposed : undefined;
}
