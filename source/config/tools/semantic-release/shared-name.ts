// Tells semantic-release's config from ours, since both may be called .releaserc.json.
import { isRecord } from '../../../support/collections';
import { configSchema } from '../../schema';
import { type Data } from '../translator';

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
