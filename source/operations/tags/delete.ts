import { activityOf, type Host } from '../../execute/progress';
import { chooseForTag } from '../../git/choose-adapter';
import { tagRef } from '../../git/ref-name';
import type { ReleaseOptions } from '../../plan/context';
import { selectPackages } from '../../plan/select-packages';
import { openProject } from '../../project/detect-project';
import { readRemote } from '../../project/remote';
import { TagIndex } from '../../releases/tag-format';
import { pluck, uniqueBy } from '../../support/collections';
import { listed } from '../../support/text';
import { taskOf, type Task } from '../apply';
import { localTags, unknownTag, type TagRef } from './named';
import { missingFrom, requireRemote } from './remote';

/** With a remote, a tag that is left only there can be named too. */
export async function planDeletion(
  options: ReleaseOptions & { onRemote?: boolean },
  texts: readonly string[],
  host: Host,
): Promise<Task & { tags: TagRef[]; remote?: string }> {
  const project = await openProject(options);
  const packages = selectPackages(project, options.packages);
  const view = options.onRemote ? requireRemote(await readRemote(project, project.head, activityOf(host))) : undefined;
  const onlyThere = (name: string): TagRef[] => {
    const oid = view?.refs.get(tagRef(name));
    const index = new TagIndex([{ name, oid: '', commit: '', date: project.date }]);
    return oid && project.packages.some((pkg) => index.matching(pkg.tagFormat, pkg.name).length > 0)
      ? [{ name, oid }]
      : [];
  };
  const named = texts.map((text) => {
    const [tag] = [...localTags(project, packages, text), ...onlyThere(text)];
    if (!tag) throw unknownTag(project, text);
    return { name: tag.name, oid: tag.oid };
  });
  const tags = uniqueBy(named, ({ name }) => name);
  if (view) missingFrom(view, tags);
  const remote = view && { remote: view.remote, adapter: view.adapter, timeoutSeconds: view.timeoutSeconds };
  const title = `Delete ${listed(pluck(tags, 'name'), 20)} here${view ? ` and on ${view.remote}` : ''}`;
  const choice = chooseForTag(project.repository, false, tags.length);
  return {
    ...taskOf(project, [{ kind: 'delete-tags', name: 'delete-tag', title, tags, remote, ...choice }]),
    tags,
    remote: view?.remote,
  };
}
