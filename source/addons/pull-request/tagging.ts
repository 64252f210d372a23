// After the pull request is merged: tags that commit, and runs the steps that follow the tag in any release.
import { activityOf, type Host } from '../../execute/progress';
import { enabledSteps, tagMessageKey, type Choices, type ReleaseContext } from '../../plan/context';
import { pushStep, tagStep } from '../../plan/git-steps';
import { stepsOf, type Plan } from '../../plan/plan';
import { draftOf, type Draft } from '../../plan/plan-release';
import { planSteps, type StepPlanner } from '../../plan/plan-steps';
import type { PullRequestRoute, Step } from '../../plan/step';
import { tagTargetOf } from '../../project/remote';
import type { Problem } from '../../support/problem';
import { shortOid } from '../../support/text';
import { checkAsTagged } from '../publish/contents';
import type { MergedRelease } from './merged';
import { fetchCommit } from './release-branch';

export async function planMerged(
  context: ReleaseContext,
  { commit, releases: merged }: MergedRelease,
  choices: Choices,
  addons: readonly StepPlanner[],
): Promise<Draft> {
  const { project } = context;
  // With later commits in the work tree, add-ons must take the files from the tag.
  const releases = merged.map((release) => ({
    ...release,
    nextDevelopment: undefined,
    editedTagMessage: choices.messages?.[tagMessageKey(release.package.name)],
    existingTag:
      commit === project.head.commit ? undefined : { name: release.tag, oid: commit, commit, date: project.date },
  }));
  const all = await planSteps(context, releases, { release: [], postRelease: [] }, choices, addons);
  const tags = all.flatMap((step) => (step.kind === 'tag' ? step.tags : []));
  const steps = all.slice(all.findIndex(({ kind }) => kind === 'tag')).map((step): Step => {
    if (step.kind === 'tag') return { ...step, title: tagStep(project, releases, commit).title };
    return step.kind === 'push' ? { ...pushStep(context, tagTargetOf(project), tags), skipped: step.skipped } : step;
  });
  const draft = draftOf(context, releases, steps, {
    ...enabledSteps(choices.switchedOff),
    write: false,
    commit: false,
  });
  return { ...draft, mayBeBehind: true, plan: { ...draft.plan, merged: commit } };
}

/** A merge that was only made here must not be released. */
export async function checkMerged(
  { project: { repository }, remote }: ReleaseContext,
  { commit }: MergedRelease,
  { base }: PullRequestRoute,
  host: Host,
): Promise<Problem[]> {
  if (!remote?.refs) return [];
  const { tip } = remote;
  if (tip !== undefined) await fetchCommit(repository, remote, { branch: base, tip }, activityOf(host));
  if (tip !== undefined && (await repository.reader.reachable([commit], tip)).has(commit)) return [];
  const message = `${shortOid(commit)} brings the release, and ${remote.remote}/${base} does not have it.`;
  return [{ code: 'unpushed-commits', message, fix: 'Merge the pull request on the forge, or push your own merge.' }];
}

/** Refuses, before the tag is pushed, if the build output to publish may include commits made after the merge. */
export async function checkPublishable({ project }: ReleaseContext, plan: Plan): Promise<Problem[]> {
  const problems = await checkAsTagged(project.repository, stepsOf(plan, 'publish'));
  return problems
    .map(({ code }) => ({
      code,
      message: `Commits have followed the merge ${shortOid(plan.merged ?? '')}, so what was built here is not what is to be released.`,
      fix: 'Run the CI job of that merge again. Or release without publishing, check out the tag, build, and run release-wizard publish.',
    }))
    .slice(0, 1);
}
