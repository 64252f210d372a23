import { userRegExp } from '../../../formats/user-regexp';
import { fill, literal } from '../../../support/placeholders';
import type { Command } from '../../values';
import { hooksOf, Leftovers } from '../leftovers';
import { lookUp, numberNames, pythonFormat, VERSION, type Names } from '../templates';
import { asList, asRecord, asString, CURRENT, type Data, type FileRule, type Translator } from '../translator';

const KEYS = ['version', 'git', 'file', 'field', 'hook', 'before_push', 'before_commit', 'after_push', 'github_url'];

/** What each part of a sample version is. It shows what the groups of the config's regex stand for, by any name. */
const SAMPLE = '11.22.33';
const SAMPLE_PARTS: Names = {
  '11': '${major}',
  '22': '${minor}',
  '33': '${patch}',
  '11.22': '${major}.${minor}',
  [SAMPLE]: '${major}.${minor}.${patch}',
};

const convert = pythonFormat({ new_version: VERSION, current_version: '${previousVersion}' });

export const translate: Translator = async (file, folder) => {
  const whole = await folder.data(file);
  const config = file === 'tbump.toml' ? whole : asRecord(asRecord(whole.tool).tbump);
  const [version, git] = [asRecord(config.version), asRecord(config.git)];
  const left = new Leftovers();
  const commands = (key: string): Command[] =>
    left.commands(
      key,
      asList(config[key]).map((hook) => asRecord(hook).cmd),
      convert,
    );
  // `hook` and `before_push` are older names of `before_commit`.
  const afterBump = ['hook', 'before_push', 'before_commit'].flatMap(commands);
  const afterRelease = commands('after_push');
  left.addOthers(config, KEYS);
  left.addOthers(git, ['tag_template', 'message_template', 'sign', 'atomic_push'], 'git.');
  if (git.atomic_push === false) left.add('git.atomic_push');
  const groups = groupNames(asString(version.regex) ?? '');
  return {
    settings: {
      tagFormat: left.template('git.tag_template', git.tag_template, convert),
      commitMessage: left.template('git.message_template', git.message_template, convert),
      sign: git.sign === true || undefined,
      hooks: hooksOf({ afterBump, afterRelease }),
    },
    defaults: { tagMessage: '${tag}' },
    files: asList(config.file).flatMap(
      (entry) => fileRule(asRecord(entry), groups, asList(config.field).map(asRecord), left) ?? [],
    ),
    version: asString(version.current),
    ...left.report(),
    notes: afterRelease.length > 0 ? ['after_push is now afterRelease, which also runs with --no-push.'] : [],
  };
};

function groupNames(verbose: string): Names {
  // Python's verbose mode ignores white space and comments, except after a backslash or within brackets.
  const source = verbose.replace(/(\\.|\[(?:\\.|[^\]\\])*\])|\s+|#.*/g, '$1');
  try {
    const groups = Object.entries(userRegExp(`^(?:${source})$`).exec(SAMPLE)?.groups ?? {});
    return {
      ...numberNames(),
      ...Object.fromEntries(groups.map(([name, text]) => [name, lookUp(SAMPLE_PARTS, text)])),
    };
  } catch {
    return numberNames();
  }
}

function fileRule(entry: Data, groups: Names, fields: Data[], left: Leftovers): FileRule | undefined {
  const path = asString(entry.src);
  if (path === undefined) return left.add('file', 'an entry has no src');
  left.addOthers(entry, ['src', 'search', 'version_template'], `${path}: `);
  // The three numbers with a pre-release's parts straight after them are the whole version.
  const written = asString(entry.version_template)?.replace(
    /\{major\}\.\{minor\}\.\{patch\}([-.]?\{\w+\})+/,
    '{current_version}',
  );
  // A field is a part that a stable version lacks, with the text that stands in for it.
  const absent = fields.filter(({ name }) => !groups[String(name)] && written?.includes(`{${String(name)}}`));
  const standIns = Object.fromEntries(absent.map((field) => [String(field.name), literal(String(field.default))]));
  const pattern =
    written === undefined
      ? VERSION
      : left.template(
          `${path}: version_template`,
          written,
          pythonFormat({ ...groups, ...standIns, current_version: VERSION }),
        );
  const search = left.template(`${path}: search`, entry.search, pythonFormat({ current_version: CURRENT }));
  if (pattern === undefined || (entry.search !== undefined && search === undefined)) return undefined;
  if (absent.length > 0)
    left.add(`${path}: ${Object.keys(standIns).join(', ')}`, 'a pre-release writes the default there too');
  return { path, pattern, within: search ? { regex: fill(search, {}), isByLine: true } : undefined };
}
