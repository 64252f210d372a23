// All that the checks need from git, the disk and the network. The rules in this folder read nothing themselves.
import { indexPath, operationUnderWay } from '../git/git-dir';
import { personFor } from '../git/identity';
import { waitForUnlock } from '../git/locks';
import { branchRef, isValidRefName } from '../git/ref-name';
import type { FileStatus } from '../git/types';
import type { ReleaseContext } from '../plan/context';
import { stepsOf, type Plan } from '../plan/plan';
import type { Draft } from '../plan/plan-release';
import { missingBranches } from '../releases/branch-kind';
import { uniqueBy } from '../support/collections';
import type { Problem, Warning } from '../support/problem';
import { readAdapterFacts, type AdapterFacts } from './adapters';
import { checkCommands } from './commands';
import { readFileFacts, type FileFacts } from './file-facts';
import { readReleasedTree, type ReleasedTree } from './released-tree';
import { readWorkflowWarnings } from './workflows';

export interface RepositoryFacts {
  status: FileStatus[];
  /** A merge, rebase or the like that is under way. */
  operation?: string;
  hasIdentity: boolean;
  /** Another tool's config allows only these branches. None exists, so the current branch is allowed instead. */
  missingBranches?: string[];
}

export interface Facts extends RepositoryFacts, FileFacts, AdapterFacts {
  /** The index's lock file, if another process holds it. */
  heldLock?: string;
  /** The branches that the plan would create, and that exist already. */
  branches: string[];
  /** What is wrong with commands and the add-ons' steps, such as a version that is on its registry already. */
  ofSteps: { problems: Problem[]; warnings: Warning[] };
  releasedTree: ReleasedTree;
  workflowWarnings: Warning[];
}

export interface StepChecker {
  /** Finds out before any write what would stop the add-on's steps. */
  check?(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Problem[] | Promise<Problem[]>;
  /** Warnings about those steps. */
  warn?(plan: Plan, context: ReleaseContext, signal?: AbortSignal): Warning[] | Promise<Warning[]>;
}

export async function readRepositoryFacts({ project, remote }: ReleaseContext): Promise<RepositoryFacts> {
  const { repository, status, branch } = project;
  return {
    status: await status(),
    missingBranches: await missingBranches(project, branch, remote?.refs),
    operation: operationUnderWay(repository),
    hasIdentity: Boolean(personFor('author', repository) && personFor('committer', repository)),
  };
}

export async function readFacts(draft: Draft, addons: readonly StepChecker[], signal?: AbortSignal): Promise<Facts> {
  const { plan, context } = draft;
  const { project } = context;
  const { repository } = project;
  const indexLock = `${indexPath(repository)}.lock`;
  const branch = stepsOf(plan, 'branch')[0]?.branch;
  const [state, files, adapters, isUnlocked, existing, ofSteps, releasedTree] = await Promise.all([
    readRepositoryFacts(context),
    readFileFacts(draft),
    readAdapterFacts(draft),
    stepsOf(plan, 'commit').length === 0 || waitForUnlock(indexLock),
    branch !== undefined && isValidRefName(branch) && repository.reader.resolve(branchRef(branch)),
    checkSteps(plan, context, addons, signal),
    readReleasedTree(draft),
  ]);
  return {
    ...state,
    ...files,
    ...adapters,
    releasedTree,
    workflowWarnings: await readWorkflowWarnings(project, plan),
    heldLock: isUnlocked ? undefined : indexLock,
    branches: branch && existing ? [branch] : [],
    ofSteps,
  };
}

export async function checkSteps(
  plan: Plan,
  context: ReleaseContext,
  addons: readonly StepChecker[],
  signal?: AbortSignal,
): Promise<Facts['ofSteps']> {
  const problems = await Promise.all([
    ...addons.map(async (addon) => (await addon.check?.(plan, context, signal)) ?? []),
    checkCommands(plan, context.project.repository),
  ]);
  const warnings = await Promise.all(addons.map(async (addon) => (await addon.warn?.(plan, context, signal)) ?? []));
  return { problems: uniqueBy(problems.flat(), ({ message }) => message), warnings: warnings.flat() };
}
