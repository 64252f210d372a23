import { withPushAdapter } from '../../checks/adapters';
import { checkRefsFree } from '../../checks/refs';
import { withWarningLevels } from '../../checks/warning-levels';
import { readWorkflowWarnings } from '../../checks/workflows';
import { assertIdle } from '../../execute/execute';
import { activityOf, type Host } from '../../execute/progress';
import { tagRef } from '../../git/ref-name';
import { pushStep } from '../../plan/git-steps';
import { selectPackages } from '../../plan/select-packages';
import type { PushStep } from '../../plan/step';
import { openProject } from '../../project/detect-project';
import { readRemote, tagTargetOf } from '../../project/remote';
import type { Warning } from '../../support/problem';
import { listed } from '../../support/text';
import { taskOf, type Task } from '../apply';
import type { ContextOptions } from '../read-context';
import { localTags, unknownTag } from './named';
import { missingFrom, requireRemote } from './remote';

/** Pushes the tags that are named, else every release tag or each package's last. */
export async function planTagPush(
  options: ContextOptions & { all?: boolean },
  texts: readonly string[],
  host: Host,
): Promise<Task & { names: string[]; remote: string; warnings: Warning[] }> {
  const project = await openProject(options);
  assertIdle(project.repository, 'task');
  const packages = options.all && !options.packages ? project.packages : selectPackages(project, options.packages);
  const named = texts.flatMap((text) => {
    const tags = localTags(project, packages, text);
    if (tags.length === 0) throw unknownTag(project, text);
    return tags;
  });
  const implied = packages.flatMap(({ releases, last }) =>
    (options.all ? releases : last ? [last] : []).map(({ tag }) => tag),
  );
  const remote = requireRemote(await readRemote(project, project.head, activityOf(host)));
  const tags = missingFrom(remote, texts.length > 0 ? named : implied).map(({ name, oid }) => ({ name, oid }));
  const names = tags.map(({ name }) => name);
  const step: PushStep = {
    ...withPushAdapter(pushStep({ project, options }, tagTargetOf(project), tags), remote),
    title: `Push ${listed(names, 20)} to ${remote.remote}`,
    tags,
    // Nothing changes here, so a failure leaves nothing to finish.
    isFinal: false,
  };
  const task = taskOf(
    project,
    tags.length > 0 ? [step] : [],
    checkRefsFree(names.map(tagRef), remote.refs.keys(), `on ${remote.remote}`),
  );
  const found = { problems: [], warnings: await readWorkflowWarnings(project, task.plan) };
  const { problems, warnings } = withWarningLevels(found, project.config);
  return { ...taskOf(project, task.plan.steps, problems), names, remote: remote.remote, warnings };
}
