import { listed } from '../support/text';
import type { FileEdit, Step, StepOf } from './step';

/** All that a release will do, as plain data. The preview, the execution and the journal read this and nothing else. */
export interface Plan {
  /** Where HEAD is before the release. */
  start: { commit: string; branch?: string };
  /** "1.2.x line" or "beta channel". Absent on the main line. */
  line?: string;
  releases: PlannedRelease[];
  /** The plan undoes these releases, with a revert commit or by deleting their tags. */
  isReversal?: boolean;
  /** The releases are tagged and pushed already, and the plan does what follows. */
  isDelivery?: boolean;
  /** It publishes versions that get no tag, under this dist-tag. `install` has a command for each. */
  snapshot?: { tag: string; install: string[] };
  /** The plan only proposes these releases, in a pull request. */
  pullRequest?: { branch: string; base: string };
  /** With several pull requests, the plan of each. They are run in turn, and `releases` and `steps` are all of theirs. */
  parts?: Plan[];
  /** The commit that a merged pull request brought, which is tagged in place of HEAD. */
  merged?: string;
  /** Tags that a merged pull request proposed but never got. This plan replaces them. */
  replaces?: string[];
  steps: Step[];
}

export interface PlannedRelease {
  package: string;
  /** Null for a first release. */
  from: string | null;
  to: string;
  tag: string;
  /** In Markdown. */
  notes: string;
  /** Why this version. */
  reason: string;
}

/** The steps of one kind that will run. */
export function stepsOf<Kind extends Step['kind']>({ steps }: Pick<Plan, 'steps'>, kind: Kind): StepOf<Kind>[] {
  return steps.filter((step): step is StepOf<Kind> => step.kind === kind && !step.skipped);
}

/** Whether an earlier release or pull request has settled its versions, so that there is nothing to choose. */
export function isSettled({ merged, replaces, isDelivery, pullRequest, releases }: Plan): boolean {
  return Boolean(merged ?? replaces ?? isDelivery ?? (releases.length === 0 && pullRequest));
}

export function editsOf(plan: Plan): FileEdit[] {
  return stepsOf(plan, 'write').flatMap(({ files }) => files);
}

/** "the release of v1.5.0". A plan with no release, such as that of `check --fix`, is "an earlier change". */
export function describePlan({ releases, isReversal, isDelivery, pullRequest, snapshot }: Plan): string {
  if (snapshot) return `the ${snapshot.tag} snapshot`;
  const tags = listed(releases.map(({ tag }) => tag));
  if (tags && pullRequest) return `the pull request for ${tags}`;
  return tags
    ? `the ${isReversal ? 'undoing' : isDelivery ? 'publishing' : 'release'} of ${tags}`
    : 'an earlier change';
}

/** Whether a program runs before this step that may build files. */
export function mayBuildBefore({ steps }: Plan, step: Step): boolean {
  return steps
    .slice(0, steps.indexOf(step))
    .some(({ kind, skipped }) => !skipped && (kind === 'command' || kind === 'extension' || kind === 'publish'));
}
