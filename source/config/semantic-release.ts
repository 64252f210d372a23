// Tells semantic-release's config from ours, since both may be called .releaserc.json.
import { join } from 'node:path';
import { readIfExists } from '../files/durable';
import { decode, EncodingError } from '../formats/encoding';
import { parseJsonData } from '../formats/json';
import { FormatError } from '../formats/node';
import { baseOf, dirOf, joinPath } from '../support/paths';
import { CONFIG_FILE, SEMANTIC_RELEASE_FILES } from './file-names';
import { configSchema } from './schema';
import { isRecord, type Data } from './tools/translator';

/** The steps that take a plugin. `"publish": true` is a slip for our "publishing", and no setting of theirs. */
const STEPS = ['prepare', 'publish', 'success', 'fail', 'analyzeCommits', 'verifyConditions', 'generateNotes'];
const OPTIONS = ['ci', 'repositoryUrl', 'preset'];
const SHARED_KEYS = ['$schema', 'branches', 'tagFormat'];

const ONLY_THEIRS =
  /"(channel|dryRun|debug|noCi|verifyRelease|addChannel|releaseRules|parserOpts)":|"prerelease":"[^"]*\$\{name/;

/** The keys that only our config has. */
export function ownKeysIn(settings: Data): string[] {
  return Object.keys(settings).filter((key) => Object.hasOwn(configSchema.entries, key) && !SHARED_KEYS.includes(key));
}

/** One key that could be theirs does not outweigh keys that can only be ours: it is then refused as unknown. */
export function isSemanticRelease(settings: unknown): boolean {
  if (!isRecord(settings)) return false;
  if ('plugins' in settings) return true;
  // Many tools have "extends", so beside our keys it may be a slip.
  if ('extends' in settings)
    return ownKeysIn(settings).length === 0 || JSON.stringify(settings.extends).includes('semantic-release');
  const { branches } = settings;
  return (
    ownKeysIn(settings).length === 0 &&
    (STEPS.some((key) => key in settings && settings[key] !== true) ||
      OPTIONS.some((key) => key in settings) ||
      typeof branches === 'string' ||
      // Entries such as { name, prerelease } are ours too, unless something beside them is only semantic-release's.
      ([branches].flat().some(isRecord) && ONLY_THEIRS.test(JSON.stringify(settings))))
  );
}

function settingsIn(file: string): unknown {
  const bytes = readIfExists(file);
  try {
    return bytes && parseJsonData(decode(bytes).text);
  } catch (error) {
    if (error instanceof FormatError || error instanceof EncodingError) return undefined;
    throw error;
  }
}

/** The semantic-release config that a config of ours at `path` would replace or hide. */
export function semanticReleaseConfigAt(root: string, path: string): string | undefined {
  if (isSemanticRelease(settingsIn(join(root, path)))) return path;
  if (baseOf(path) !== CONFIG_FILE) return undefined;
  const beside = (name: string): string => joinPath(dirOf(path), name);
  const manifest = settingsIn(join(root, beside('package.json')));
  if (isRecord(manifest) && isRecord(manifest.release)) return beside('package.json');
  return SEMANTIC_RELEASE_FILES.map(beside).find((other) => readIfExists(join(root, other)));
}
