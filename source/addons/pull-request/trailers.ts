// The release commit of a pull request says in its trailers what it releases, so no clone needs stored state or a token.

export interface Trailers {
  /** The branch that it is to be merged into, and where that branch stood. */
  base: string;
  from: string;
  /** The tags that it is to get. */
  tags: string[];
}

export function withTrailers(message: string, { base, from, tags }: Trailers): string {
  const lines = [`Release-Base: ${base} ${from}`, ...tags.map((tag) => `Release-Tag: ${tag}`)];
  // Git reads trailers only from the last paragraph, so a sign-off must stay in it.
  const gap = /\n\n([\w-]+: .*\n)+$/.test(message) ? '' : '\n';
  return `${message.trimEnd()}\n${gap}${lines.join('\n')}\n`;
}

/** They may be indented, as `git merge --squash` leaves them. */
export function trailersOf(message: string): Trailers | undefined {
  const [, base, from] = [...message.matchAll(/^ *Release-Base: (\S+) ([0-9a-f]{40,64})\s*$/gm)].at(-1) ?? [];
  const tags = [...message.matchAll(/^ *Release-Tag: (\S+)\s*$/gm)].map(([, tag = '']) => tag);
  return base && from ? { base, from, tags } : undefined;
}
