import { FORMAT_NAMES, formats } from '../formats';
import type { DataNode } from '../formats/node';
import { isDefined } from '../support/collections';
import { baseOf } from '../support/paths';
import type { Detector } from './detector';
import { copiesOf, versionIn } from './sites';

const BUMPVERSION = ['bumpversion', 'current_version'];
const COMMITIZEN = ['commitizen', 'version'];
const TBUMP = ['version', 'current'];
const KEYS = [BUMPVERSION, COMMITIZEN, ['tool', ...BUMPVERSION], ['tool', ...COMMITIZEN], ['tool', 'tbump', ...TBUMP]];

/** The copy of the current version that bumpversion, commitizen or tbump keeps in its config. */
export const releaseToolConfig: Detector = {
  name: 'release tool',
  manifests: /^(pyproject\.toml|setup\.cfg|\.bumpversion\.(cfg|toml)|tbump\.toml|\.?cz\.(toml|json|yaml))$/,
  async read(path, files) {
    const format = FORMAT_NAMES.find((name) => formats[name].files.test(path));
    const isTbump = baseOf(path) === 'tbump.toml';
    const config =
      format && (isTbump || /bumpversion|commitizen|tbump/.test(files.peek(path)))
        ? await files.document(path, format)
        : undefined;
    // In an INI file, Python ignores the case of a key.
    const nodeAt = ([section = '', ...keys]: string[]): DataNode | undefined =>
      format === 'ini'
        ? config?.root.get(section).entries.find(([key]) => key.toLowerCase() === keys.join('.'))?.[1]
        : config?.root.get(section, ...keys);
    const sites = (isTbump ? [TBUMP] : KEYS).map(nodeAt).map((node) => config && node && versionIn(config, node));
    const definition = sites.find(isDefined);
    return definition && { path, isSecondary: true, definition, references: copiesOf(definition, sites) };
  },
};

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
