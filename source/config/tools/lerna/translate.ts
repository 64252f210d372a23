import { literal } from '../../../support/placeholders';
import { Leftovers } from '../leftovers';
import { isOurPreset } from '../npm-tools';
import { angularBreaks } from '../reviews';
import { VERSION } from '../templates';
import {
  asList,
  asString,
  asStrings,
  nonEmpty,
  tableAt,
  type Data,
  type ToolFolder,
  type Translator,
} from '../translator';

const KEYS = [
  ...['version', 'packages', 'command', 'allowBranch', 'ignoreChanges', 'gitRemote', 'forcePublish'],
  ...['conventionalCommits', 'changelogPreset', 'premajorVersionBump', 'tagVersionPrefix', 'tagVersionSeparator'],
];
const UNTRANSLATED = ['conventionalGraduate', 'conventionalPrerelease', 'buildMetadata', 'amend'];
const COMMAND = /\blerna(?:@\S+)? +(?:version|publish)\b((?:\\\r?\n|[^&|;\n])*)/;

export const translate: Translator = async (file, folder) => {
  const config = await folder.data(file);
  // `lerna version` reads the options of `publish` too, and those at the top.
  const written = { ...config, ...tableAt(config, 'command', 'publish'), ...tableAt(config, 'command', 'version') };
  const options = { ...written, ...(await flagsIn(folder)) };
  const isFixed = options.version !== 'independent';
  const forcesAll = isFixed && asList(options.forcePublish).some((value) => value === true || value === '*');
  const left = new Leftovers();
  left.addOthers(written, KEYS);
  for (const key of [...UNTRANSLATED, ...(forcesAll ? [] : ['forcePublish'])])
    if (asList(written[key]).some(Boolean)) left.add(key);
  for (const key of ['push', 'gitTagVersion', 'private']) if (written[key] === false) left.add(key);
  // Lerna matches a pattern without a slash against the file's name.
  const ignoreChanges = asStrings(options.ignoreChanges).map((glob) =>
    glob.includes('/') ? glob : glob.replace(/^!?/, '$&**/'),
  );
  const prefix = isFixed ? asString(options.tagVersionPrefix) : undefined;
  const isConventional = Boolean(options.conventionalCommits);
  const rules = {
    movePins: 'released',
    belowOne: isConventional
      ? { feature: options.premajorVersionBump === 'force-patch' ? 'patch' : 'minor' }
      : undefined,
    ...(isConventional &&
      isOurPreset(options.changelogPreset) && {
        defaultBump: 'patch',
        defaultSection: false,
        bodyEntries: 'none',
        dependencyNotes: 'never',
      }),
    packageSettings: prefix === undefined ? undefined : { '.': { tagFormat: literal(prefix) + VERSION } },
  };
  return {
    settings: {
      branches: nonEmpty(asStrings(written.allowBranch)),
      ignoreChanges: nonEmpty(ignoreChanges),
      remote: options.gitRemote,
    },
    // A project that only runs tasks with it leaves its version at 0.0.0.
    rules: options.version === '0.0.0' ? undefined : rules,
    policies: {
      minimumBump: 'patch',
      ...(isFixed
        ? { moveMembers: forcesAll ? undefined : 'changed' }
        : { releasePackages: 'changed', releaseDependents: 'development' }),
    },
    review: isConventional && (options.changelogPreset ?? 'angular') === 'angular' ? angularBreaks('Lerna') : undefined,
    version: isFixed ? asString(options.version) : undefined,
    ...left.report(),
  };
};

/** Teams often pass these options as flags, in a script or a workflow. */
async function flagsIn(folder: ToolFolder): Promise<Data> {
  const scripts = Object.values(tableAt(await folder.dataIfValid('package.json'), 'scripts'));
  const runs = (await folder.steps(COMMAND)).map(({ run }) => run);
  const flags = [...asStrings(scripts), ...runs]
    .flatMap((text) => [...text.matchAll(new RegExp(COMMAND, 'g'))].map(([, words = '']) => words))
    .filter((words) => !/--canary|from-package|from-git/.test(words))
    .join(' ');
  return {
    ...(/--force-publish(=['"]?\*['"]?)?(\s|$)/.test(flags) && { forcePublish: true }),
    ...(flags.includes('--conventional-commits') && { conventionalCommits: true }),
  };
}
