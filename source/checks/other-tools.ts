// Where another release tool that the repository is set up for would have made a different release.
import type { PackageRelease } from '../plan/package-release';
import { admits } from '../plan/pin-moves';
import type { Draft } from '../plan/plan-release';
import type { Project } from '../project/project';
import { pluck } from '../support/collections';
import { warning, type Warning } from '../support/problem';
import { listed } from '../support/text';
import { levelBetween } from '../version/parts';
import type { Level } from '../version/scheme';
import type { RepositoryFacts } from './facts';

export function otherToolWarnings(
  { context: { project }, releases }: Draft,
  { missingBranches }: RepositoryFacts,
): Warning[] {
  return [
    ...(missingBranches
      ? [
          warning(
            'other-tool',
            `Another release tool's config names the branch ${missingBranches.join(' or ')}, which does not exist, so ${project.branch} stands for it.`,
            'Correct the name there, or delete that config.',
          ),
        ]
      : []),
    ...(project.otherTools?.names.includes('Changesets') ? changesetsWarnings(project, releases) : []),
  ];
}

function changesetsWarnings(project: Project, releases: readonly PackageRelease[]): Warning[] {
  const withoutChangeFile = releases.filter(
    ({ isAutomatic, history }) =>
      isAutomatic &&
      history.changeFiles.length === 0 &&
      history.changes.some(({ kind, level }) => kind === 'commit' && level),
  );
  return [
    ...withoutChangeFile.map(({ package: pkg }) =>
      warning(
        'other-tool',
        `${pkg.name} has no change file, so Changesets would not release it. Its commits call for the release.`,
        'Add a change file with release-wizard change.',
      ),
    ),
    ...peerWarnings(project, releases),
  ];
}

function peerWarnings({ otherTools, packages }: Project, releases: readonly PackageRelease[]): Warning[] {
  const rule = otherTools?.peerMajors;
  if (!rule) return [];
  const levelOf = ({ package: pkg, version }: PackageRelease): Level => levelBetween(pkg.current ?? version, version);
  const majors = new Set(releases.flatMap((release) => (levelOf(release) === 'major' ? [release.package] : [])));
  return releases
    .filter((release) => release.isAutomatic && levelOf(release) !== 'patch')
    .flatMap(({ package: peer, version }) => {
      const dependents = peer.pins
        .filter((pin) => pin.isPeer && (rule === 'always' || !admits(pin, version)))
        .flatMap(({ from }) => packages.find(({ manifests }) => manifests.includes(from)) ?? [])
        .filter((dependent) => !dependent.isIgnored && !majors.has(dependent));
      const names = listed(pluck(dependents, 'name'));
      return dependents.length > 0
        ? warning(
            'other-tool',
            `Changesets 2 would give ${names} a major release, because of the peer dependency on ${peer.name}.`,
            'To get one, add a change file.',
          )
        : [];
    });
}
