// The workspace members that are not released themselves, such as a private library or a site.

import { posix } from 'node:path';
import type { FoundManifest } from '../detectors/detector';
import { packageAt } from '../project/layout/configured-layout';
import { ownersOfManifests, requirementsAmong } from '../project/pins';
import type { Package, Project } from '../project/project';
import { groupBy, pluck, unique, uniqueBy } from '../support/collections';
import { isSideProject, isSite } from '../support/path-kind';
import { isWithin, relativeTo } from '../support/paths';

export interface Member {
  dir: string;
  name: string;
  /** The packages that require it at run time, directly or through other such members. */
  shippedBy: Package[];
  /** The package that its changes count for anyway, since it lies inside it and is not known to be separate. */
  partOf?: Package;
  /**
   * It may end up in a package: one needs it to build or test, or it is inside the main package with no known purpose.
   */
  mayBeBundled: boolean;
}

export function unreleasedMembers({
  packages,
  manifests,
  files,
}: Pick<Project, 'packages' | 'manifests' | 'files'>): Member[] {
  const ownerOf = ownersOfManifests(packages);
  const taken = new Set([...pluck(packages, 'dir'), ...pluck([...ownerOf.keys()], 'dir')]);
  const members = manifests.filter(
    ({ workspace, dir, isPrivate, definition, isConsumer }) =>
      (workspace === undefined ? isPrivate && isSite(dir) : workspace !== dir && (isPrivate || !definition)) &&
      !taken.has(dir) &&
      !isConsumer,
  );
  if (members.length === 0) return [];
  const requirements = requirementsAmong(manifests).filter(({ moves }) => moves !== 'lock');
  const [onEach, ofEach] = [groupBy(requirements, ({ to }) => to), groupBy(requirements, ({ from }) => from)];
  const dependentsOf = (member: FoundManifest, withDevelopment: boolean): Package[] => {
    const reached = new Set([member]);
    for (const manifest of reached)
      for (const { from, isDevelopment } of (ownerOf.has(manifest) ? undefined : onEach.get(manifest)) ?? [])
        if (withDevelopment || !isDevelopment) reached.add(from);
    return unique([...reached].flatMap((manifest) => ownerOf.get(manifest) ?? []));
  };

  return uniqueBy(members, ({ dir }) => dir).map((member) => {
    const { dir, name = dir, workspace, ecosystem, isPrivate } = member;
    const around = packages.find((pkg) => pkg === packageAt(packages, dir) && (pkg.isMain || isWithin(pkg.dir, dir)));
    const users = dependentsOf(member, true);
    const serves = (pkg: Package): boolean =>
      isSideProject(isWithin(pkg.dir, dir) ? relativeTo(pkg.dir, dir) : dir) ||
      (ofEach.get(member) ?? []).some(({ to }) => ownerOf.get(to) === pkg);
    // A build script may copy it in.
    const isBuiltInto = (pkg: Package): boolean =>
      pkg.manifests.some((own) => files.peek(own.path).includes(posix.relative(`/${own.dir}`, `/${dir}`)));
    // Requirements tell what a package ships only within its own workspace. A Python wheel may hold a built frontend.
    const isApartFrom = (pkg: Package): boolean =>
      Boolean(isPrivate) &&
      pkg.manifests.some(
        (own) =>
          (workspace === undefined || own.workspace === workspace) &&
          own.ecosystem === ecosystem &&
          own.name &&
          !own.isPrivate,
      ) &&
      !users.includes(pkg) &&
      (serves(pkg) || (!isWithin(pkg.dir, dir) && !isBuiltInto(pkg)));
    const partOf = around && !isApartFrom(around) ? around : undefined;
    const mayBeBundled = users.length > 0 || (around !== undefined && !serves(around));
    return { dir, name, shippedBy: dependentsOf(member, false), partOf, mayBeBundled };
  });
}
