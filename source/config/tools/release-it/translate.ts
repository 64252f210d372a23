import { isDefined, isRecord } from '../../../support/collections';
import { literal } from '../../../support/placeholders';
import type { Command } from '../../values';
import { hooksOf, Leftovers } from '../leftovers';
import { addScriptFlags, unreadScript } from '../npm-tools';
import { converter, lookUp, VERSION, type Names } from '../templates';
import { asRecord, asString, asStrings, nonEmpty, type Data, type Settings, type Translator } from '../translator';
import { translatePlugins } from './plugins';

const KEYS = [
  '$schema',
  'git',
  'npm',
  'github',
  'gitlab',
  'hooks',
  'plugins',
  'preRelease',
  'preReleaseBase',
  'ci',
  'verbose',
  'quiet',
];
const GIT_KEYS = [
  ...[
    'commit',
    'commitMessage',
    'commitArgs',
    'tag',
    'tagName',
    'tagAnnotation',
    'tagArgs',
    'push',
    'pushArgs',
    'pushRepo',
  ],
  ...['requireBranch', 'requireCleanWorkingDir', 'requireUpstream', 'requireCommits', 'requireCommitsFail'],
];
const NPM_KEYS = [
  'publish',
  'publishPath',
  'publishArgs',
  'publishPackageManager',
  'tag',
  'stage',
  'skipChecks',
  'timeout',
];
const FORGE_KEYS = ['release', 'assets', 'draft', 'web', 'skipChecks', 'timeout'];
/** The arguments of git that ask for what a release does anyway, or for what "sign" does. */
const KNOWN_ARGS = /^(--follow-tags|--tags|--atomic|-S|-s|--sign|--gpg-sign)$/;
const LIFECYCLE = ['init', 'beforeBump', 'bump', 'beforeRelease', 'release', 'afterRelease'];

const NAMES: Names = {
  version: VERSION,
  latestVersion: '${previousVersion}',
  name: '${name}',
  'npm.name': '${name}',
  tagName: '${tag}',
  branchName: '${branch}',
  changelog: '${notes}',
};
const convert = converter(/\$\{([^}]*)\}/g, ([, name = '']) => lookUp(NAMES, name.trim()));

export const translate: Translator = async (file, folder) => {
  const script = await unreadScript(file, folder);
  if (script) return script;
  const manifest = await folder.data('package.json');
  const config = merged(asRecord(manifest['release-it']), file === 'package.json' ? {} : await folder.data(file));
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  if (config.preRelease === true) left.add('preRelease', 'a pre-release needs a label here');
  addScriptFlags(manifest, 'release-it', left);
  const { settings, files } = translatePlugins(asRecord(config.plugins), left);
  const git = config.git === false ? { commit: false } : gitSettings(asRecord(config.git), left);
  const npm = npmSettings(asRecord(config.npm), left);
  const forges = ['github', 'gitlab'].filter((name) => makesRelease(name, asRecord(config[name]), left));
  const isPublishedUnasked =
    config.npm !== false &&
    asRecord(config.npm).publish === undefined &&
    manifest.name !== undefined &&
    !manifest.private;
  return {
    settings: {
      ...git,
      ...settings,
      preid: asString(config.preRelease),
      prereleaseStart: config.preReleaseBase === undefined ? undefined : Number(config.preReleaseBase),
      hooks: translateHooks(asRecord(config.hooks), [...forges, ...(npm.publishing ? ['npm'] : []), 'git'], left),
      ...npm,
      forgeRelease: forges.length > 0 || undefined,
      forge: forgeSettings(
        forges.map((name) => asRecord(config[name])),
        left,
      ),
    },
    // Without an earlier tag that starts with v, it writes none.
    defaults: { tagFormat: VERSION, commitMessage: 'Release ${version}', tagMessage: 'Release ${version}' },
    files,
    ...left.report(),
    notes: [
      ...(isPublishedUnasked
        ? ['It published to npm unasked. A release here does so only with "publishing": true.']
        : []),
      ...(config.npm === false && manifest.version
        ? ['It left package.json alone. To keep that, list the file under "exclude".']
        : []),
    ],
  };
};

function merged(lower: Data, upper: Data): Data {
  const both = Object.entries(upper).map(([key, value]) => {
    const below = lower[key];
    return [key, isRecord(value) && isRecord(below) ? merged(below, value) : value] as const;
  });
  return { ...lower, ...Object.fromEntries(both) };
}

function gitSettings(git: Data, left: Leftovers): Settings {
  left.addOthers(git, GIT_KEYS, 'git.');
  if (git.requireCleanWorkingDir === false) left.add('git.requireCleanWorkingDir', 'pass --allow-dirty instead');
  const argsOf = (key: string): string[] => asStrings(git[key]).flatMap((text) => text.match(/\S+/g) ?? []);
  for (const key of ['commitArgs', 'tagArgs', 'pushArgs']) {
    const unknown = argsOf(key).filter((word) => !KNOWN_ARGS.test(word));
    if (unknown.length > 0) left.add(`git.${key} (${unknown.join(' ')})`);
  }
  const remote = asString(git.pushRepo) || undefined;
  const isAddress = /[:/]/.test(remote ?? '');
  if (isAddress) left.add('git.pushRepo', 'it is an address, so "push" is off. Add it as a remote, and set "remote"');
  const template = (key: string): string | undefined => left.template(`git.${key}`, git[key] || undefined, convert);
  return {
    tagFormat: template('tagName'),
    commitMessage: template('commitMessage'),
    tagMessage: template('tagAnnotation'),
    branches: nonEmpty(asStrings(git.requireBranch)),
    remote: isAddress ? undefined : remote,
    commit: git.commit === false ? false : undefined,
    tag: git.tag === false ? false : undefined,
    push: git.push === false || isAddress ? false : undefined,
    sign:
      [...argsOf('commitArgs'), ...argsOf('tagArgs')].some((word) => /^--(gpg-)?sign$|^-S$/.test(word)) ||
      argsOf('tagArgs').includes('-s') ||
      undefined,
  };
}

/** Publishing stays off wherever it would put out something else than release-it did. */
function npmSettings(npm: Data, left: Leftovers): Settings {
  left.addOthers(npm, NPM_KEYS, 'npm.');
  if (npm.publish === false) return {};
  const obstacle = npm.stage ? 'stage' : /^\.?\/?$/.test(asString(npm.publishPath) ?? '') ? undefined : 'publishPath';
  if (obstacle) left.add(`npm.${obstacle}`, 'so "publishing" stays off. A "command" under "publishWith" can do it');
  const how = {
    tool: npm.publishPackageManager,
    tag: npm.tag ?? undefined,
    args: nonEmpty(asStrings(npm.publishArgs).flatMap((text) => literal(text).match(/\S+/g) ?? [])),
  };
  return {
    publishing: (npm.publish === true && !obstacle) || undefined,
    publishWith: Object.values(how).some(isDefined) ? { npm: how } : undefined,
  };
}

function forgeSettings(forges: Data[], left: Leftovers): Data | undefined {
  const globs = forges.flatMap(({ assets }) => asStrings(assets));
  const files = nonEmpty(globs.flatMap((glob) => left.template('assets', glob, convert) ?? []));
  const draft = forges.some((forge) => forge.draft) || undefined;
  return files || draft ? { files, draft } : undefined;
}

function makesRelease(name: string, forge: Data, left: Leftovers): boolean {
  if (!forge.release) return false;
  const isUsualToken = forge.tokenRef === `${name.toUpperCase()}_TOKEN`;
  left.addOthers(forge, [...FORGE_KEYS, ...(isUsualToken ? ['tokenRef'] : [])], `${name}.`);
  if (forge.web) left.add(`${name}.web`, 'so "forgeRelease" stays off, as it would publish the release at once');
  return !forge.web;
}

/** A hook's name is `after:bump`, or with a plugin `after:git:release`. `releasing` are the plugins that still release. */
function translateHooks(hooks: Data, releasing: string[], left: Leftovers): Data | undefined {
  const parsed = Object.keys(hooks).flatMap((name) => {
    const [, when, plugin, method = ''] = /^(before|after):(?:(.+):)?(\w+)$/.exec(name) ?? [];
    const step = LIFECYCLE.indexOf(method);
    // The hook for all plugins comes before each plugin's own, or after it.
    const order = step * 4 + (when === 'before' ? (plugin ? 1 : 0) : plugin ? 2 : 3);
    if (step === -1) return left.add(`hooks.${name}`, 'release-it has no such hook') ?? [];
    if (method === 'release' && when === 'after' && plugin && !releasing.includes(plugin))
      return left.add(`hooks.${name}`, `nothing is released through ${plugin}`) ?? [];
    const isBeforeForge = /^before:git(hub|lab):release$/.test(name);
    const isPast = (other: string): boolean =>
      step > LIFECYCLE.indexOf(other) || (method === other && when === 'after');
    const moment = isBeforeForge
      ? 'beforePush'
      : isPast('release')
        ? 'afterRelease'
        : isPast('bump')
          ? 'afterBump'
          : 'beforeBump';
    return [{ name, order, moment }];
  });
  const commands = (wanted: string): Command[] =>
    parsed
      .filter(({ moment }) => moment === wanted)
      .sort((a, b) => a.order - b.order)
      .flatMap(({ name }) => left.commands(`hooks.${name}`, hooks[name], convert));
  return hooksOf(
    Object.fromEntries(
      ['beforeBump', 'afterBump', 'beforePush', 'afterRelease'].map((moment) => [moment, commands(moment)]),
    ),
  );
}
