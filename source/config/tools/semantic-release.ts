import { LEVELS } from '../../version/scheme';
import { CONFIG_FILE, OWN_KEY } from '../file-names';
import { isSemanticRelease, ownKeysIn } from '../semantic-release';
import { asList, asRecord, isRecord, nonEmpty, type Data, type Translator } from './translator';

const ANALYZER = '@semantic-release/commit-analyzer';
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

export const translate: Translator = async (file, folder) => {
  if (/\.[cm]?[jt]s$/.test(file)) {
    const mentioned = ['prerelease', 'range', 'channel', 'releaseRules'].filter((key) =>
      new RegExp(`\\b${key}\\b`).test(folder.text(file) ?? ''),
    );
    return { settings: {}, untranslated: mentioned };
  }
  const whole = await folder.data(file);
  const config = file === 'package.json' ? whole.release : whole;
  if (!isRecord(config) || (file === CONFIG_FILE && !isSemanticRelease(config) && !(OWN_KEY in config)))
    return undefined;

  const plugin = [...asList(config.plugins), config.analyzeCommits].find(
    (entry) => Array.isArray(entry) && entry[0] === ANALYZER,
  ) as unknown[] | undefined;
  const analyzer = { ...config, ...asRecord(config.analyzeCommits), ...asRecord(plugin?.[1]) };
  const rules = asList(analyzer.releaseRules).map(translateRule);
  const changeTypes = rules.flatMap((rule) => rule ?? []);
  const hasDefaults = config.branches === undefined && config.branch === undefined && config.extends === undefined;
  const branches = hasDefaults ? DEFAULT_BRANCHES : asList(config.branches ?? config.branch);
  return {
    settings: {
      branches: nonEmpty(branches.map(translateBranch)),
      tagFormat: config.tagFormat,
      changeTypes: changeTypes.length > 0 ? Object.fromEntries(changeTypes) : undefined,
    },
    untranslated: [
      // Beside its settings, ours count only under our name.
      ...(file === CONFIG_FILE ? ownKeysIn(config) : []),
      ...(config.extends === undefined ? [] : ['extends']),
      ...(rules.includes(undefined) ? ['releaseRules'] : []),
      ...(KNOWN_PRESETS.includes(analyzer.preset) ? [] : ['preset']),
      ...(analyzer.parserOpts && Object.keys(analyzer.parserOpts).some((key) => /header/i.test(key))
        ? ['parserOpts']
        : []),
    ],
  };
};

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
