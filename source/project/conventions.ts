import type { Conventions, Package, Project } from './project';

/** Learns how each of the packages was released before. */
export function learnConventions(_project: Project, packages: readonly Package[]): Promise<Map<Package, Conventions>> {
  return Promise.resolve(new Map(packages.map((found) => [found, { sites: found.sites, mentions: [] }])));
}
