import type { FoundManifest } from '../../detectors/detector';
import type { Package, Project } from '../project';
import type { Past } from './past';
import type { Transition } from './transitions';

/** Manifests that have the package's version by chance: they had it already at the release before. */
export async function membersLeftBehind(
  { head, files }: Project,
  { manifests, definition, current }: Package,
  transition: Transition | undefined,
  past: Past,
): Promise<FoundManifest[]> {
  const others = manifests.filter((manifest) => manifest.definition && manifest.definition.path !== definition?.path);
  if (!transition || !definition || others.length === 0 || current?.text !== transition.to.version.text) return [];
  const changes = await past.changes(transition.from.tag.commit, head.commit);
  const stood = async ({ path, start, end }: NonNullable<Package['definition']>): Promise<boolean> => {
    const change = changes.get(path);
    if (!change) return true;
    const text = files.readAny(path)?.text ?? '';
    const before = change.before && (await past.textOf(change.before.oid));
    const line = text.slice(Math.max(0, text.lastIndexOf('\n', start)), end + 1);
    return before !== undefined && before.includes(line) && !before.includes(transition.from.version.text);
  };
  const [ownStood, ...answers] = await Promise.all(
    [definition, ...others.map((other) => other.definition ?? definition)].map(stood),
  );
  return ownStood ? [] : others.filter((_, index) => answers[index]);
}
