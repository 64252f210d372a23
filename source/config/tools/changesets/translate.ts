import { Leftovers } from '../leftovers';
import { asList, asRecord, nonEmpty, tableAt, type Translator } from '../translator';
import { peerReview } from './peers';
import { readPreMode } from './pre-mode';

const UNSAFE = '___experimentalUnsafeOptions_WILL_CHANGE_IN_PATCH';
const KEYS = [
  ...['fixed', 'linked', 'ignore', 'baseBranch', 'updateInternalDependencies', 'privatePackages', 'access'],
  ...['changelog', 'commit', 'bumpVersionsWithWorkspaceProtocolOnly', UNSAFE],
];

export const translate: Translator = async (file, folder) => {
  const [config, manifest] = [await folder.data(file), await folder.data('package.json')];
  const { fixed, linked, ignore, baseBranch, updateInternalDependencies, privatePackages, access } = config;
  const unsafe = tableAt(config, UNSAFE);
  const installed = tableAt(manifest, 'devDependencies')['@changesets/cli'];
  // Changesets 3 stopped versioning private packages by default. Its config package is one major version ahead.
  const isVersion3 =
    typeof installed === 'string' && /\d/.test(installed)
      ? /^\D*[3-9]/.test(installed)
      : /config@[4-9]/.test(String(config.$schema));
  const usual = { version: !isVersion3, tag: false };
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  if (config.stagedPublishing) left.add('stagedPublishing');
  return {
    settings: {
      fixed: nonEmpty(asList(fixed)),
      linked: nonEmpty(asList(linked)),
      ignore: nonEmpty(asList(ignore)),
      baseBranch: typeof baseBranch === 'string' ? baseBranch.replace(/^origin\//, '') : undefined,
      updateInternalDependencies,
      privatePackages:
        typeof privatePackages === 'boolean'
          ? { version: privatePackages, tag: privatePackages }
          : { ...usual, ...asRecord(privatePackages) },
      // A team that writes change files does not ask for a release with every commit.
      defaultBump: 'none',
      lastRelease: 'files',
      publishWith: access === 'public' ? { npm: { args: ['--access=public'] } } : undefined,
    },
    rules: {
      movePins: 'released',
      workspacePinsOnly: config.bumpVersionsWithWorkspaceProtocolOnly || undefined,
      changelogFormat: 'by-bump',
      emptyNote: isVersion3 ? 'No changes in this release.' : undefined,
      packageSettings: config.changelog === false ? undefined : { '*': { changelog: true } },
    },
    policies: {
      changeFilesOnly: true,
      releaseDependents: unsafe.updateInternalDependents === 'always' ? 'always' : undefined,
    },
    isIndependent: true,
    preMode: await readPreMode(folder),
    review: isVersion3 ? undefined : peerReview(Boolean(unsafe.onlyUpdatePeerDependentsWhenOutOfRange)),
    ...left.report(),
  };
};
