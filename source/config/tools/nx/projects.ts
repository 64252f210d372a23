// Nx's projects, and the patterns by which its config picks them.
import { groupBy } from '../../../support/collections';
import { globMatcher } from '../../../support/globs';
import { baseOf, dirOf, joinPath } from '../../../support/paths';
import { asString, asStrings, tableAt, type ToolFolder } from '../translator';

export interface NxProject {
  name: string;
  dir: string;
  tags: string[];
  /** From its package.json. */
  packageName?: string;
  version?: string;
  isPrivate: boolean;
}

export async function findProjects(folder: ToolFolder): Promise<NxProject[]> {
  const dirs = [...groupBy(await folder.find('**/{project,package}.json'), dirOf).keys()];
  return Promise.all(
    dirs.map(async (dir) => {
      const manifest = await folder.dataIfValid(joinPath(dir, 'package.json'));
      const project = { ...tableAt(manifest, 'nx'), ...(await folder.dataIfValid(joinPath(dir, 'project.json'))) };
      return {
        name: asString(project.name) ?? asString(manifest.name) ?? baseOf(dir),
        dir,
        tags: asStrings(project.tags),
        packageName: asString(manifest.name),
        version: asString(manifest.version),
        isPrivate: manifest.private === true,
      };
    }),
  );
}

/** A pattern is a name, a folder or `tag:…`, each of which may be a glob. One that starts with `!` takes away. */
export function selectProjects(projects: readonly NxProject[], patterns: readonly string[]): NxProject[] {
  const matches = ({ name, dir, tags }: NxProject, pattern: string): boolean => {
    const [, kind, glob = ''] = /^!?(?:(name|directory|tag):)?(.*)/s.exec(pattern) ?? [];
    // A name's word counts too: "core" picks "@yard/core".
    const candidates = kind === 'tag' ? tags : [name, baseOf(name), dir || '.'];
    return glob === '*' || (glob !== '' && candidates.some(globMatcher([glob])));
  };
  return projects.filter((project) => {
    const last = patterns.findLast((pattern) => matches(project, pattern));
    return last === undefined ? patterns[0]?.startsWith('!') : !last.startsWith('!');
  });
}
