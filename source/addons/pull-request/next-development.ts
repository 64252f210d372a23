// The next development version, such as 1.1.1-SNAPSHOT, has a pull request of its own: a squash would merge it into the release.
import { withAdapters } from '../../checks/adapters';
import type { CheckedPlan } from '../../checks/check-plan';
import { readFacts } from '../../checks/facts';
import { checkDirtyFiles, checkWritable } from '../../checks/files';
import { checkPush } from '../../checks/remote';
import { checkRepository } from '../../checks/repository';
import type { Host } from '../../execute/progress';
import { mergeThreeWay } from '../../formats/lines';
import { batchedTexts, orNothing } from '../../git/old-texts';
import { versionCommandSteps } from '../../plan/commands';
import type { ReleaseContext } from '../../plan/context';
import { planEdits } from '../../plan/edits';
import { commitStep, pushStep } from '../../plan/git-steps';
import { postReleaseMessage } from '../../plan/messages';
import { describeReleases, withNextDevelopment, type PackageRelease } from '../../plan/package-release';
import { draftOf } from '../../plan/plan-release';
import { packagesConcerned } from '../../plan/select-packages';
import type { FileEdit, Step } from '../../plan/step';
import type { Package } from '../../project/project';
import { targetOf } from '../../project/remote';
import { versionsAt } from '../../project/version-in-file';
import { unique } from '../../support/collections';
import { fill, literal } from '../../support/placeholders';
import { listed } from '../../support/text';
import { versionPlaceholders } from '../../version/placeholders';
import { isStable } from '../../version/scheme';
import { NO_EDITS } from './branch-edits';
import { asProposal, closingPlan } from './proposal';
import { remoteSideOf } from './remote-side';
import { developmentRouteOf } from './route';

/** Undefined if no such pull request is to be opened, updated or closed. */
export async function prepareNextDevelopment(context: ReleaseContext, host: Host): Promise<CheckedPlan | undefined> {
  const { project, remote } = context;
  if (!remote?.refs || remote.isAhead) return undefined;
  const side = remoteSideOf(context, host, developmentRouteOf(project));
  const releases = await releasesToFollow(context);
  const files = releases.length > 0 ? editsFor(context, releases) : [];
  const commands = versionCommandSteps(releases, 'post-release');
  if (files.length + commands.length === 0) {
    const plan = await closingPlan(context, side);
    return plan && { plan, leftOut: [], problems: [], warnings: [] };
  }

  const versions = listed(unique(releases.flatMap(({ nextDevelopment }) => nextDevelopment?.version.text ?? [])));
  const write: Step = {
    kind: 'write',
    name: 'post-release',
    title: `Write ${versions}, the next development version`,
    files,
  };
  const steps = [
    ...(files.length > 0 ? [write] : []),
    ...commands,
    commitStep(context, 'commit', postReleaseMessage(project.config, releases)),
    pushStep(context, targetOf(project, project.head), []),
  ];
  const draft = draftOf(context, [], steps, { write: true, commit: true, tag: false, push: true });
  const facts = await readFacts(draft, [], host.signal);
  const dirty = checkDirtyFiles(draft, facts);
  const problems = [
    ...checkRepository(context, facts, draft.enabled),
    ...checkPush(draft),
    ...facts.adapterProblems,
    ...checkWritable(facts.readOnly),
    ...dirty.problems,
  ];
  const adapted = withAdapters(steps, facts, dirty.keepEditsOut);
  const checked = { plan: { ...draft.plan, steps: adapted }, leftOut: [], problems, warnings: dirty.warnings };
  const body = `Merging this sets the next development version, ${versions}, and releases nothing. To stop these pull requests, set \`"postRelease": false\` in the config of release-wizard.`;
  // A version that a reviewer chose there is kept, whatever is committed to the base.
  return asProposal(context, checked, side, [], { edits: { ...NO_EDITS, isOutdated: false }, body });
}

/** The releases whose files are still at the released version, although the project goes on with another. */
async function releasesToFollow(context: ReleaseContext): Promise<PackageRelease[]> {
  const { project, options } = context;
  const atRelease = packagesConcerned(project, options.packages).filter(
    ({ current, last, scheme, settings, isIgnored }) =>
      current && last && scheme.compare(current, last.version) === 0 && settings.postRelease !== false && !isIgnored,
  );
  const usual = await usualTemplates(context, atRelease);
  const due = atRelease.filter(
    (pkg) => pkg.settings.postRelease ?? usual.get(pkg) ?? pkg.settings.files?.some((entry) => entry.postRelease),
  );
  if (due.length === 0) return [];
  const next = due.flatMap((pkg) =>
    pkg.last ? { package: pkg, version: pkg.last.version, reason: '', changes: [] } : [],
  );
  return (await describeReleases(context, next)).map((release) =>
    withNextDevelopment(context, release, usual.get(release.package)),
  );
}

/** If 1.1.0 was made from 1.0.1-SNAPSHOT after 1.0.0, the project goes on with the next patch's snapshot. */
async function usualTemplates(
  { project }: ReleaseContext,
  packages: readonly Package[],
): Promise<Map<Package, string>> {
  const { repository, files, config, date } = project;
  const learning = packages.filter(
    ({ definition, last, settings }) =>
      config.learn !== false && definition && last && isStable(last.version) && settings.postRelease === undefined,
  );
  const tips = unique(learning.flatMap(({ last }) => last?.tag.commit ?? []));
  const near = new Map((await orNothing(repository.reader.commitsNear(tips))).map((commit) => [commit.oid, commit]));
  const found = learning.map(async (pkg): Promise<[Package, string][]> => {
    const { definition, last, scheme, releases } = pkg;
    // After a rebase, the tag may be a few commits past the one that set the version.
    const before: string[] = [];
    for (let at = near.get(last?.tag.commit ?? ''); at?.parents[0]; at = near.get(at.parents[0]))
      before.push(at.parents[0]);
    if (!definition || !last) return [];
    const texts = await Promise.all(
      before.slice(0, 4).map((oid) => batchedTexts(repository.reader)(oid, definition.path)),
    );
    const opened = texts
      .map((text) => scheme.parse(versionsAt(files, definition, text)[0] ?? ''))
      .find((version) => !version || scheme.compare(version, last.version) !== 0);
    if (!opened?.dev) return [];
    const previous = releases.find(({ version }) => isStable(version) && scheme.compare(version, last.version) < 0);
    const templates = ['${nextPatch}', '${nextMinor}', '${nextMajor}'].map((base) => base + literal(opened.dev ?? ''));
    const values = previous && versionPlaceholders(previous.version, scheme, date);
    const template = templates.find((each) => values && fill(each, values) === opened.text) ?? templates[0];
    return template ? [[pkg, template]] : [];
  });
  return new Map((await Promise.all(found)).flat());
}

/** What a release's second commit would change, applied to the files as they are now. */
function editsFor({ project }: ReleaseContext, releases: readonly PackageRelease[]): FileEdit[] {
  const bare = releases.map((release) => ({
    ...release,
    history: { ...release.history, changelog: undefined, changeFiles: [] },
    conventions: { ...release.conventions, entries: [] },
  }));
  return planEdits(project, bare, project.isExcluded).postRelease.flatMap((edit) => {
    const before = project.files.peek(edit.path);
    const after = mergeThreeWay(edit.before ?? '', edit.after ?? '', before) ?? edit.after;
    return after === before ? [] : { ...edit, before, after };
  });
}
