// Another tool's config may have the name of ours.
import { collecting } from '../../support/problem';
import { folderAt } from './folder';
import { semanticRelease } from './semantic-release';
import { findConfig } from './tool';

export { isSemanticRelease as isAnotherTools } from './semantic-release/shared-name';

/** The config in this folder that a new file with our usual name would replace or hide. */
export async function rivalConfigIn(root: string, dir: string): Promise<{ tool: string; file: string } | undefined> {
  const file = await collecting([], () => findConfig(semanticRelease, folderAt(root, dir)));
  return file === undefined ? undefined : { tool: semanticRelease.name, file };
}
