import { hooksOf, Leftovers } from '../leftovers';
import { addScriptFlags, unreadScript } from '../npm-tools';
import { converter, VERSION, type Converter } from '../templates';
import { asString, asStrings, type Translator } from '../translator';

const KEYS = [
  'files',
  'commit',
  'tag',
  'push',
  'sign',
  'execute',
  'recursive',
  'confirm',
  'printCommits',
  'noGitCheck',
];
/** In these it sets the top-level version. In any other file it replaces each occurrence. */
const MANIFEST = /(^|\/)(package|package-lock|bower|component|jsr|deno)\.jsonc?$/;

/** `%s` is the version. Without one, the version goes at the end. */
const convert: Converter = (text) => converter(/%s/g, () => VERSION)(text.includes('%s') ? text : `${text}%s`);

export const translate: Translator = async (file, folder) => {
  const script = await unreadScript(file, folder);
  if (script) return script;
  const config = file === 'package.json' ? {} : await folder.data(file);
  const left = new Leftovers();
  left.addOthers(config, KEYS);
  addScriptFlags(await folder.data('package.json'), 'bumpp', left);
  const globs = asStrings(config.files);
  if (config.recursive && globs.length === 0)
    left.add('recursive', 'workspace members are detected. If they are released apart, group them under "fixed"');
  const except = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const commitMessage = left.template('commit', asString(config.commit), convert);
  const isOff = (key: string): false | undefined => (config[key] === false ? false : undefined);
  return {
    settings: {
      tagFormat: left.template('tag', asString(config.tag), convert),
      commitMessage,
      tagMessage: commitMessage,
      // A tag or a push makes it commit, whatever `commit` says.
      commit: config.tag === false && config.push === false ? isOff('commit') : undefined,
      tag: isOff('tag'),
      push: isOff('push'),
      sign: config.sign === true || undefined,
      hooks: hooksOf({ afterBump: left.commands('execute', config.execute) }),
    },
    defaults: { commitMessage: 'chore: release v${version}', tagMessage: 'chore: release v${version}' },
    files: globs
      .filter((glob) => !glob.startsWith('!'))
      .map((path) => ({ path, except, pattern: MANIFEST.test(path) ? undefined : VERSION })),
    ...left.report(),
  };
};
