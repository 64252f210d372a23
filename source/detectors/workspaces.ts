import type { ProjectFiles } from '../files/project-files';
import { ancestorsOf, relativeTo } from '../support/paths';

/** The nearest folder whose workspace has `dir` as its root or a member. `globsAt` gives a folder's member globs. */
export async function workspaceOf(
  dir: string,
  files: ProjectFiles,
  kind: string,
  globsAt: (root: string) => Promise<string[]>,
): Promise<string | undefined> {
  for (const root of ancestorsOf(dir)) {
    const isMember = await files.memo(`${kind} workspace ${root}`, async () => {
      const globs = await globsAt(root);
      // JavaScript's package managers skip a hidden folder, such as packages/.template, unless a glob has its dot.
      const dot = kind !== 'npm';
      return globs.length > 0 ? (await import('../support/globs')).globMatcher(globs, { dot }) : undefined;
    });
    if (isMember && (root === dir || isMember(relativeTo(root, dir)))) return root;
  }
  return undefined;
}
