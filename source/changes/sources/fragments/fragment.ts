// What the readers of towncrier's, scriv's and changie's news fragments have in common.
import type { ProjectFiles, SourceFile } from '../../../files/project-files';
import { groupBy } from '../../../support/collections';
import { baseOf, dirOf } from '../../../support/paths';
import { printable } from '../../../support/text';
import type { Level } from '../../../version/scheme';

/** One entry of the notes, as the tool would write it. */
export interface Fragment {
  path: string;
  /** The tool's own name for its kind, such as `bugfix`. It is a type in "changeTypes". */
  type: string;
  /** The heading that it goes under, and the one above that. */
  section?: string;
  part?: string;
  text: string;
  /** Set if the tool's config gives its kind a bump. */
  level?: Level | 'none';
}

export interface Fragments {
  /** In the order in which the tool lists them. */
  entries: Fragment[];
  /** Every file that a release uses up. */
  files: SourceFile[];
  changelog?: string;
  /** The folders that they lie in, and which of the names there are fragments. */
  dirs: string[];
  isFragment: (name: string) => boolean;
  /** changie builds the changelog from a file for each release, so the release must write that file too. */
  releaseFile?: (version: string) => string;
  /** The settings that would make the tool write other notes than ours. */
  unsupported: string[];
}

export type FragmentReader = (files: ProjectFiles, dir: string, config: SourceFile | undefined) => Promise<Fragments>;

/** The tracked files directly in a folder whose names pass `isFragment`, sorted by name. */
export function fragmentsIn(files: ProjectFiles, dir: string, isFragment: (name: string) => boolean): SourceFile[] {
  const byDir = files.memo('files by folder', () => groupBy(files.tracked, dirOf));
  return (byDir.get(dir) ?? [])
    .filter((path) => isFragment(baseOf(path)))
    .sort()
    .flatMap((path) => files.read(path) ?? []);
}

export function textOfFragment({ text }: SourceFile): string {
  return printable(text.replace(/\r\n?/g, '\n')).trim();
}
