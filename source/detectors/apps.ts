// App frameworks that keep the version in a config of their own.
import { dirOf } from '../support/paths';
import { buildNumbers } from './build-numbers';
import type { Detector } from './detector';
import { copiesOf, DEFINITION, NUMERIC, siteOf, versionIn, withTemplate } from './sites';

/** Tauri's `version` may be the path of a package.json. Then the config has no version to bump. */
export const tauri: Detector = {
  name: 'Tauri',
  manifests: /^(tauri\.conf\.json|Tauri\.toml)$/,
  async read(path, files) {
    const config = await files.document(path, path.endsWith('.json') ? 'json' : 'toml');
    if (!config) return undefined;
    const { root } = config;
    const definition = versionIn(config, root.get('version')) ?? versionIn(config, root.get('package', 'version'));
    if (!definition) return undefined;
    const builds = [root.get('bundle', 'android', 'versionCode'), root.get('bundle', 'iOS', 'bundleVersion')];
    const references = buildNumbers(
      builds.map((node) => siteOf(config, node, DEFINITION)),
      definition,
    );
    return { path, dir: dirOf(path).replace(/(^|\/)src-tauri$/, ''), scheme: 'semver', definition, references };
  },
};

export const expo: Detector = {
  name: 'Expo',
  manifests: /^app(\.config)?\.json$/,
  async read(path, files) {
    const config = /"expo"\s*:/.test(files.peek(path)) ? await files.document(path, 'json') : undefined;
    const app = config?.root.get('expo');
    // The version goes to Apple's store, which takes only numbers.
    const definition = config && app && withTemplate(versionIn(config, app.get('version')), NUMERIC);
    if (!definition) return undefined;
    const builds = [app.get('ios', 'buildNumber'), app.get('android', 'versionCode')].map((node) =>
      siteOf(config, node, DEFINITION),
    );
    const copies = copiesOf(definition, builds).map((site) => ({ ...site, template: NUMERIC }));
    return { path, definition, mayBeUnrelated: true, references: [...copies, ...buildNumbers(builds, definition)] };
  },
};
