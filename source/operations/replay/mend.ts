// The config that would have made past releases exact, as far as today's plan still needs it.
import { posix } from 'node:path';
import { readText } from '../../conventions/candidates';
import { withDatePlaceholder } from '../../conventions/messages';
import { overlaps } from '../../formats/span';
import type { Conventions, Package, Project } from '../../project/project';
import { pluck, unique, uniqueBy } from '../../support/collections';
import { datePattern } from '../../support/dates';
import { isLockFile } from '../../support/path-kind';
import { literal, templatePattern } from '../../support/placeholders';
import { ANY_VERSION } from '../../version/parts';
import type { Replay } from './replay';

export interface Mend {
  /** Null for `exclude`, which is set for the whole repository. */
  package: string | null;
  /** Paths start from the config's folder, or for an entry of "packages" from that package's. */
  config: { files: { path: string; pattern: string }[] } | { exclude: string[] };
}

export function mendsFor(
  project: Project,
  replays: readonly Replay[],
  learned: ReadonlyMap<Package, Conventions>,
): Mend[] {
  const from = (dir: string, path: string): string => posix.relative(`/${dir}`, `/${path}`);
  const mends = [...learned].flatMap(([pkg, { sites }]): Mend[] => {
    const moving = [...sites, ...pkg.pins.flatMap((pin) => pin.sites)];
    const missed = replays.flatMap(({ releases, missed }) => {
      const version = releases.find((release) => release.package === pkg.name)?.version ?? '';
      return missed.flatMap(({ path, text }) => {
        // In a lock file, a pattern would match other packages' entries too.
        if (!version || !text.includes(version) || isLockFile(path)) return [];
        const pattern = withDatePlaceholder(literal(text).replaceAll(version, '$${version}'));
        const search = new RegExp(
          templatePattern(pattern, (name, format) => (name === 'date' ? datePattern(format) : ANY_VERSION)),
          'g',
        );
        const isStillMissed = [...(readText(project.files, path)?.text.matchAll(search) ?? [])].some(
          ({ 0: { length }, index: start }) =>
            !moving.some((site) => site.path === path && overlaps(site, { start, end: start + length })),
        );
        return isStillMissed ? [{ path: from(pkg.settingsDir, path), pattern }] : [];
      });
    });
    return missed.length > 0
      ? [{ package: pkg.name, config: { files: uniqueBy(missed, (entry) => JSON.stringify(entry)) } }]
      : [];
  });

  // Only the last release counts here: the plan learns from a line that stood still, and a manifest must move.
  const exclude = unique(pluck(replays[0]?.wrong ?? [], 'path')).filter((path) =>
    [...learned].some(
      ([pkg, { sites }]) => sites.some((site) => site.path === path) && !pkg.sites.some((site) => site.path === path),
    ),
  );
  return exclude.length > 0
    ? [...mends, { package: null, config: { exclude: exclude.map((path) => from(project.dir, path)) } }]
    : mends;
}
