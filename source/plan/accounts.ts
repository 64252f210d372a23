// The outcome of every change in one release: the ledger, with rows marked `waiting` if their package is not released.

import { recommend } from '../changes/bump';
import { rowsFor } from '../changes/ledger';
import type { Outcome } from '../changes/row';
import { excluded, type Row } from '../changes/row';
import type { Package } from '../project/project';
import type { Level } from '../version/scheme';
import type { ProjectHistory } from './context';
import { baseVersion } from './next-version';
import type { NextRelease } from './releases';

/** A row of the ledger, as `--json` gives it. */
export interface AccountedChange {
  /** Null for a change file, a news fragment or a changelog's section, which have `path`. */
  commit: string | null;
  path?: string;
  subject: string;
  /** Null if it counts for no package. */
  package: string | null;
  bump: Level | null;
  outcome: Outcome;
  why: string;
}

type Released = Pick<NextRelease, 'package' | 'version'>;

/** Each package's rows, as they stand if these releases are made. */
export function settledRows(context: ProjectHistory, releases: readonly Released[]): Map<Package, Row[]> {
  const versions = new Map(releases.map((release) => [release.package, release.version]));
  return new Map(
    [...context.histories.of].map(([pkg, history]) => {
      const version = versions.get(pkg);
      if (version) return [pkg, rowsFor(history, version)];
      const waiting = (row: Row): Row =>
        pkg.isIgnored
          ? excluded(row, 'ignored', `the config ignores ${pkg.name}`)
          : excluded(row, 'waiting', `${row.why}, but ${pkg.name} is not in this release`);
      return [pkg, history.rows.map((row) => (row.outcome === 'counted' ? waiting(row) : row))];
    }),
  );
}

export function accountFor(context: ProjectHistory, releases: readonly Released[]): AccountedChange[] {
  const account = ({ source, commit, subject, bump, outcome, why, changes }: Row, pkg?: Package): AccountedChange => {
    const isLowered = pkg && bump && recommend(changes, baseVersion(context, pkg)).level !== bump;
    return {
      commit: commit ? source : null,
      ...(!commit && { path: source }),
      subject,
      package: pkg?.name ?? null,
      bump: isLowered ? 'minor' : (bump ?? null),
      outcome,
      why: isLowered && outcome === 'counted' ? `${why}, and below 1.0.0 a break is a minor release` : why,
    };
  };
  return [
    ...[...settledRows(context, releases)].flatMap(([pkg, rows]) => rows.map((row) => account(row, pkg))),
    ...context.histories.unowned.map((row) => account(row)),
  ];
}
