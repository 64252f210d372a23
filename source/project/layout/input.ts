import type { FoundManifest } from '../../detectors/detector';
import type { ProjectFiles } from '../../files/project-files';
import type { Tag } from '../../git/types';
import type { TagFamily } from '../../releases/tag-format';
import type { Checkout } from '../project';

export interface LayoutInput {
  checkout: Checkout;
  files: ProjectFiles;
  manifests: readonly FoundManifest[];
  tags: readonly Tag[];
  /** By the package's folder. */
  renames?: ReadonlyMap<string, Rename>;
}

/** What a package was when it was last released. */
export interface Rename {
  family: TagFamily;
  dir: string;
}
