import { COMPUTED, hasComputed } from '../../../formats/script-data';
import { isRecord } from '../../../support/collections';
import { joinPath } from '../../../support/paths';
import { LEVELS } from '../../../version/scheme';
import { CONFIG_FILE, OWN_KEY } from '../../file-names';
import { Leftovers } from '../leftovers';
import { sectionsOfTypes } from '../npm-tools';
import { allOf, angularBreaks, missedBreaks } from '../reviews';
import { VERSION, converter, lookUp } from '../templates';
import { isScript } from '../tool';
import {
  asList,
  asRecord,
  asString,
  asStrings,
  nonEmpty,
  tableAt,
  type Data,
  type ToolFolder,
  type Translator,
} from '../translator';
import { ownKeysIn } from './shared-name';

const KEYS = [
  'branches',
  'branch',
  'tagFormat',
  'plugins',
  'extends',
  'preset',
  'presetConfig',
  'releaseRules',
  'analyzeCommits',
  OWN_KEY,
];
/** The presets whose commit format is ours. */
const KNOWN_PRESETS: unknown[] = [undefined, 'angular', 'conventionalcommits'];
/** Its default branches. They forbid no other branch here, since nobody chose them. */
const DEFAULT_BRANCHES = [
  { name: 'beta', prerelease: true },
  { name: 'alpha', prerelease: true },
  'next',
  'next-major',
  '**',
];
const SKIP_MARKER = String.raw`/\[skip\s+release\]|\[release\s+skip\]/i`;

const IN_MESSAGE = {
  'nextRelease.version': VERSION,
  'nextRelease.gitTag': '${tag}',
  'nextRelease.notes': '${notes}',
  'lastRelease.version': '${previousVersion}',
  'branch.name': '${branch}',
};
const inMessage = converter(/\$\{(.*?)\}|<%=?(.*?)%>/g, ([, plain, tagged]) =>
  lookUp(IN_MESSAGE, (plain ?? tagged ?? '').trim()),
);

export const translate: Translator = async (file, folder) => {
  const whole = await folder.data(file);
  const left = new Leftovers();
  const config = await extended(file === 'package.json' ? tableAt(whole, 'release') : whole, folder, left);
  // In the file that has our config's name, our keys may stand beside its own.
  const ownKeys = file === CONFIG_FILE ? ownKeysIn(config) : [];
  left.addOthers(config, [...KEYS, ...ownKeys]);
  const known = (key: string, value = config[key]): unknown =>
    hasComputed(value) ? left.add(key, 'it is computed, and no code is run') : value;
  const isPartial = config.extends !== undefined || '...' in config || asList(config.plugins).includes(COMPUTED);
  if ('...' in config || asList(config.plugins).includes(COMPUTED))
    left.add('config', 'it is computed, and no code is run');

  const plugin = (name: string): Data | undefined => pluginOptions(config, `@semantic-release/${name}`);
  const analyzer = { ...config, ...asRecord(config.analyzeCommits), ...plugin('commit-analyzer') };
  const written = known('releaseRules', await withFileRead(analyzer.releaseRules, folder));
  const rules = asList(written).map(translateRule);
  if (rules.includes(undefined)) left.add('releaseRules');
  if (!KNOWN_PRESETS.includes(analyzer.preset) || analyzer.config) left.add('preset');
  if (Object.keys(asRecord(analyzer.parserOpts)).some((key) => /header/i.test(key))) left.add('parserOpts');
  const isKnown = !isPartial && left.report().untranslated.length === 0;
  // What a command writes is in the release only if it is committed.
  if (plugin('exec')?.prepareCmd && plugin('git')) left.add('prepareCmd', 'run it as an afterBump hook');

  const changeTypes = Object.fromEntries(rules.flatMap((rule) => rule ?? []));
  const chosen = known('branches', config.branches ?? config.branch);
  const hasDefaults = config.branches === undefined && config.branch === undefined && !isPartial;
  const branches = hasDefaults ? DEFAULT_BRANCHES : asList(chosen);
  // Code elsewhere may add to a script's list, so that forbids no branch.
  const others = chosen !== undefined && isScript(file) ? ['**'] : [];
  const changelog = plugin('changelog');
  const isAngular = (analyzer.preset ?? 'angular') === 'angular' && !analyzer.parserOpts;
  const ownRules = asList(written).map(asRecord);
  // A rule of the project's own that matches is the last word, unless one of them is about breaks.
  const hasOwnRule = ({ type, scope }: { type?: string; scope?: string }): boolean =>
    ownRules.every(({ breaking }) => !breaking) &&
    ownRules.some(
      (rule) =>
        rule.release !== 'major' &&
        (rule.type ?? rule.scope) &&
        (rule.type ?? type) === type &&
        (rule.scope ?? scope) === scope,
    );
  return {
    settings: {
      branches: nonEmpty([...branches, ...others].map(translateBranch)),
      tagFormat: known('tagFormat'),
      changeTypes: Object.keys(changeTypes).length > 0 ? changeTypes : undefined,
      ...Object.fromEntries(ownKeys.map((key) => [key, config[key]])),
    },
    rules: {
      skipCommits: [SKIP_MARKER],
      firstVersion: '1.0.0',
      prereleaseStart: 1,
      commitMessage: left.template('message', asString(plugin('git')?.message), inMessage),
      packageSettings: changelog && { '.': { changelog: asString(changelog.changelogFile) ?? true } },
      ...(isKnown && {
        defaultBump: 'none',
        bodyEntries: 'none',
        belowOne: { breaking: isAngular ? 'footer' : 'major', feature: 'minor' },
        ...notesRules(
          { ...config, ...asRecord(config.generateNotes), ...plugin('release-notes-generator') },
          changeTypes,
        ),
      }),
      ...Object.fromEntries(ownKeys.map((key) => [key, undefined])),
    },
    review: allOf(
      isKnown && isAngular && angularBreaks('semantic-release'),
      missedBreaks('semantic-release', hasOwnRule, 'one of its releaseRules matches first'),
    ),
    ...left.report(),
  };
};

/** A file of the project is read. A package is not, since it need not be installed. */
async function extended(config: Data, folder: ToolFolder, left: Leftovers): Promise<Data> {
  const bases = await Promise.all(asList(config.extends).map((name) => withFileRead(name, folder)));
  const isRead = bases.every((base) => isRecord(base) && !('extends' in base));
  if (!isRead) left.add('extends');
  return Object.assign({}, ...bases.filter(isRecord), config, isRead && { extends: undefined }) as Data;
}

/** What the file exports, if the value is a path to one. */
async function withFileRead(value: unknown, folder: ToolFolder): Promise<unknown> {
  if (typeof value !== 'string' || !value.startsWith('./')) return value;
  const path = ['', '.js', '.cjs', '.json'].map((ending) => joinPath(value) + ending).find((one) => folder.text(one));
  const data = path === undefined ? {} : await folder.dataIfValid(path);
  return Object.keys(data).length === 0 ? value : (data.default ?? data);
}

/** Undefined if the plugin is not listed, under `plugins` or under one of the steps. */
function pluginOptions(config: Data, name: string): Data | undefined {
  const entries = [config.plugins, config.prepare].flatMap((list): unknown[] => (Array.isArray(list) ? list : [list]));
  for (const entry of [...entries, config.analyzeCommits]) {
    const [first, options] = asList(entry);
    if (first === name) return asRecord(options);
    if (asRecord(first).path === name) return asRecord(first);
  }
  return undefined;
}

/** A type that only a release rule names makes a release, and is still not in the notes. */
function notesRules(generator: Data, bumps: Data): Data {
  const { preset, presetConfig, writerOpts, config } = generator;
  if (!KNOWN_PRESETS.includes(preset) || config || hasComputed([presetConfig, writerOpts])) return {};
  const types = preset === 'conventionalcommits' ? asRecord(presetConfig).types : undefined;
  const usual = ['feat', 'fix', 'perf', 'revert'];
  const shown = types ? asStrings(asList(types).map((entry) => asRecord(entry).type)) : usual;
  const sections = sectionsOfTypes(types) ?? {};
  const keys = new Set([...usual, ...Object.keys(bumps), ...Object.keys(sections)]);
  const ruleOf = (key: string): Data => ({
    bump: bumps[key],
    section: shown.includes(key.replace(/\(.*/, '')) || key.startsWith('*') ? undefined : false,
    ...asRecord(sections[key]),
  });
  return { defaultSection: false, changeTypes: Object.fromEntries([...keys].map((key) => [key, ruleOf(key)])) };
}

function translateBranch(branch: unknown): unknown {
  const { name, prerelease, range, channel } = isRecord(branch) ? branch : ({ name: branch } as Data);
  // Its templates are JavaScript. Any but the plain name stands for that name here.
  const template = (value: unknown): unknown =>
    typeof value === 'string' ? value.replace(/\$\{.*\}/, '${branch}') : value || undefined;
  const distTag =
    channel === undefined && !prerelease && /^next(-major)?$/.test(String(name)) ? name : template(channel);
  const details = Object.entries({ prerelease: template(prerelease), range, distTag }).filter(
    ([, value]) => value !== undefined,
  );
  return details.length > 0 ? { name, ...Object.fromEntries(details) } : name;
}

/** The "changeTypes" entries for one rule, or undefined if there are none that mean the same. */
function translateRule(rule: unknown): [string, unknown][] | undefined {
  const { release, type, scope, breaking, revert, ...others } = asRecord(rule);
  const bump = release === false || release === null ? 'none' : LEVELS.find((level) => level === release);
  if (!bump || Object.keys(others).length > 0) return undefined;
  if (breaking) return bump === 'major' ? [] : undefined;
  const types = revert ? ['revert'] : typeof type === 'string' ? type.replace(/^\{(.*)\}$/, '$1').split(',') : ['*'];
  return types.map((one) => [typeof scope === 'string' ? `${one}(${scope})` : one, bump]);
}
