import type { Detector } from './detector';
import { versionIn } from './sites';

/** Where release-please keeps the last release of each folder. */
export const releasePlease: Detector = {
  name: 'release-please',
  manifests: /^\.release-please-manifest\.json$/,
  async read(path, files) {
    const manifest = await files.document(path, 'json');
    const site = manifest && versionIn(manifest, manifest.root.get('.'));
    return site && { path, isSecondary: true, definition: { ...site, postRelease: false } };
  },
};
