// standard-version, and its fork commit-and-tag-version.
import { isRecord } from '../../../support/collections';
import { literal } from '../../../support/placeholders';
import type { Command } from '../../values';
import { hooksOf, Leftovers, NO_PUSH } from '../leftovers';
import { addScriptFlags, isOurPreset, sectionsOfTypes, unreadScript } from '../npm-tools';
import { converter, VERSION } from '../templates';
import { asList, asRecord, asString, type Data, type FileRule, type Translator } from '../translator';

const PROGRAMS = 'standard-version|commit-and-tag-version';
const KEYS = [
  ...['bumpFiles', 'packageFiles', 'tagPrefix', 't', 'releaseCommitMessageFormat', 'message', 'infile', 'sign'],
  ...['skip', 'scripts', 'types', 'preset', 'prerelease', 'silent', 'gitTagFallback', '$schema'],
];
/** In the order in which it runs them. */
const SCRIPTS = {
  beforeBump: ['prerelease', 'prebump'],
  afterBump: ['postbump', 'prechangelog', 'postchangelog', 'precommit'],
  afterRelease: ['postcommit', 'pretag', 'posttag'],
};

/** Despite its name, `{{currentTag}}` is the version without the tag's prefix. */
const inMessage = converter(/\{\{currentTag\}\}/g, () => VERSION);

export const translate: Translator = async (file, folder) => {
  const script = await unreadScript(file, folder);
  if (script) return script;
  const manifest = await folder.data('package.json');
  const layers = [
    file === 'package.json' ? {} : await folder.data(file),
    manifest['commit-and-tag-version'],
    manifest['standard-version'],
  ];
  // It takes `tag-prefix` for `tagPrefix`, as on its command line.
  const config: Data = Object.fromEntries(
    layers
      .flatMap((layer) => Object.entries(asRecord(layer)))
      .map(([key, value]) => [key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()), value]),
  );
  const [skip, scripts] = [asRecord(config.skip), asRecord(config.scripts)];
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  left.addOthers(skip, ['changelog', 'commit', 'tag'], 'skip.');
  left.addOthers(scripts, Object.values(SCRIPTS).flat(), 'scripts.');
  if (!isOurPreset(config.preset)) left.add('preset');
  if (config.prerelease === true || config.prerelease === '')
    left.add('prerelease', 'a pre-release needs a label here');
  addScriptFlags(manifest, PROGRAMS, left);

  const commands = (names: string[]): Command[] =>
    names.flatMap((name) => left.commands(`scripts.${name}`, scripts[name]));
  const prefix = asString(config.tagPrefix ?? config.t);
  const written = asString(config.message)?.replaceAll('%s', '{{currentTag}}') ?? config.releaseCommitMessageFormat;
  const message = left.template('releaseCommitMessageFormat', written, inMessage);
  const rulesOf = (list: unknown): FileRule[] => asList(list).flatMap((entry) => fileRule(entry, left) ?? []);
  const sources = rulesOf(config.packageFiles).filter(({ path }) => folder.text(path) !== undefined);
  // Of its default files, only these two may be no manifest that we detect.
  const usual = ['bower.json', 'manifest.json'].filter((name) => folder.text(name)?.includes('"version"'));
  return {
    settings: {
      tagFormat: prefix === undefined ? undefined : literal(prefix) + VERSION,
      commitMessage: message,
      tagMessage: message,
      changelog: skip.changelog ? false : config.infile,
      commit: skip.commit ? false : undefined,
      tag: skip.tag ? false : undefined,
      sign: config.sign === true || undefined,
      preid: asString(config.prerelease) || undefined,
      changeTypes: sectionsOfTypes(config.types ?? asRecord(config.preset).types),
      hooks: hooksOf({
        beforeBump: commands(SCRIPTS.beforeBump),
        afterBump: commands(SCRIPTS.afterBump),
        afterRelease: commands(SCRIPTS.afterRelease),
      }),
    },
    defaults: {
      changelog: 'CHANGELOG.md',
      commitMessage: 'chore(release): ${version}',
      tagMessage: 'chore(release): ${version}',
    },
    files: [
      ...sources.slice(0, 1).map((rule) => ({ ...rule, source: true })),
      ...(config.bumpFiles === undefined ? [...sources.slice(1), ...rulesOf(usual)] : rulesOf(config.bumpFiles)),
    ],
    ...left.report(),
    notes: [
      ...(skip.commit ? [] : [NO_PUSH]),
      ...(scripts.prebump || scripts.precommit
        ? ['What prebump or precommit prints no longer sets the version or the message.']
        : []),
      ...(scripts.postcommit || scripts.pretag
        ? ['postcommit and pretag now run last, after the tag and the push.']
        : []),
    ],
  };
};

function fileRule(entry: unknown, left: Leftovers): FileRule | undefined {
  const { filename, type, updater } = isRecord(entry) ? entry : ({ filename: entry } as Data);
  const path = asString(filename);
  if (path === undefined) return left.add('bumpFiles', 'an entry has no filename');
  if (updater) left.add(`${path}: updater`, 'it is a program, so the current version is looked for in its place');
  if (updater) return { path, pattern: VERSION };
  if (type === 'openapi' || (type === undefined && path.endsWith('openapi.yaml')))
    return { path, key: 'info.version', format: 'yaml' };
  const format = type ?? (path.endsWith('.json') ? 'json' : /\.ya?ml$/.test(path) ? 'yaml' : undefined);
  // A lock file has the version twice, which its detector knows.
  const isKeyed = (format === 'json' || format === 'yaml') && !/(package-lock|npm-shrinkwrap)\.json$/.test(path);
  return isKeyed ? { path, key: 'version', format } : { path };
}
