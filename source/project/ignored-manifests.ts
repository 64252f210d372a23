import type { FoundManifest } from '../detectors/detector';
import { isIgnoredPath } from '../support/path-kind';

/**
 * Like `isIgnoredPath`, but a public member of a workspace is a package whatever its own folder is called:
 * `packages/mock` is one, and `examples/basic` is not.
 */
export function isIgnoredManifest(manifest: FoundManifest, cwd: string): boolean {
  return isIgnoredPath(isPublicMember(manifest) ? manifest.dir : manifest.path, cwd);
}

export function isPublicMember({ workspace, dir, name, isPrivate, definition }: FoundManifest): boolean {
  return workspace !== undefined && workspace !== dir && name !== undefined && definition !== undefined && !isPrivate;
}
