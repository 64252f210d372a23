import { apiLogin, tokenAdvice } from '../../git/tokens';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { mayBuildBefore, stepsOf, type Plan } from '../../plan/plan';
import { packagesNamed } from '../../plan/select-packages';
import type { ForgeReleaseStep, Step } from '../../plan/step';
import type { Project } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { isCi } from '../../support/ci';
import { pluck } from '../../support/collections';
import { fill } from '../../support/placeholders';
import { warning, type Problem, type Warning } from '../../support/problem';
import { listed } from '../../support/text';
import { isStable } from '../../version/scheme';
import type { Addon } from '../addon';
import { ForgeClient } from './client';
import { findFiles } from './files';
import { forgeOf } from './find-forge';
import { forges } from './forges';
import { withoutMentions } from './markdown';
import { releasesOf } from './release-list';
import { attachedNames, immutableProblem } from './releases';
import { createForgeRelease } from './run';
import { deleteForgeRelease, describeRemains, planWithdrawal } from './withdraw';

export const addon: Addon = {
  plan: (moment, context, releases) => (moment === 'afterPush' ? forgeSteps(context, releases) : []),
  check: (plan, context) => [
    ...checkForge(plan),
    ...stepsOf(plan, 'forge-release').flatMap((step) => checkRelease(plan, context, step)),
  ],
  warn: (plan, { project }) => [...checkBuiltFiles(plan, project), ...checkToken(plan, project)],
  skipDone,
  runners: {
    'forge-release': { run: createForgeRelease, describeRemains, planWithdrawal },
    'delete-release': deleteForgeRelease,
  },
};

function checkBuiltFiles(plan: Plan, { head }: Project): Warning[] {
  return stepsOf(plan, 'forge-release')
    .filter(({ files, commit }) => files && commit !== undefined && commit !== head.commit)
    .map(({ release }) =>
      warning(
        'unbuilt-files',
        `HEAD is not at ${release.tag}.`,
        'Check that the files to attach were built from that tag.',
      ),
    );
}

/** With no token, a link is printed in place of the release. In CI, nobody is there to follow it. */
function checkToken(plan: Plan, { repository: { env } }: Project): Warning[] {
  const forge = stepsOf(plan, 'forge-release')[0]?.forge;
  if (!forge || !isCi(env) || apiLogin(forge.url, env)) return [];
  const tags = listed(stepsOf(plan, 'forge-release').map(({ release }) => release.tag));
  return [
    warning(
      'no-forge-token',
      `This job has no token for ${forge.url}, so it creates no ${forges[forge.type].title} release for ${tags}.`,
      `Set ${tokenAdvice(forge.type, forge.url, env)}, and run release-wizard publish --forge-release.`,
    ),
  ];
}

function checkForge(plan: Plan): Problem[] {
  if (stepsOf(plan, 'forge-release').every(({ forge }) => forge)) return [];
  return [
    {
      code: 'unknown-forge',
      message: `Could not detect which forge ${stepsOf(plan, 'push')[0]?.url} is on.`,
      fix: 'Set "forge" in the config: { "type": "github", "gitlab" or "gitea", "url": the page of the repository }.',
    },
  ];
}

function checkRelease(plan: Plan, { project }: ReleaseContext, step: ForgeReleaseStep): Problem[] {
  if (step.problem) return [step.problem];
  if (step.isDraft && step.forge?.type === 'gitlab')
    return [
      {
        code: 'no-drafts',
        message: 'GitLab has no draft releases, so this one would be public at once.',
        fix: 'Pass --no-draft, or take "draft" out of the config.',
      },
    ];
  return mayBuildBefore(plan, step) ? [] : findFiles(project.repository.root, step).problems;
}

async function skipDone(steps: Step[], { project }: ReleaseContext, signal?: AbortSignal): Promise<Step[]> {
  const { repository } = project;
  const own = stepsOf({ steps }, 'forge-release');
  const forge = own[0]?.forge;
  const client = forge && ForgeClient.open(forge, repository.env, { timeoutSeconds: networkTimeout(project), signal });
  if (!client) return steps;
  const tags = own.map(({ release }) => release.tag);
  const known = await releasesOf(repository, client, tags);
  const judged = (step: ForgeReleaseStep): Step => {
    const existing = known.get(step.release.tag)?.[0];
    if (!existing) return step;
    const attached = attachedNames(existing);
    const { files } = findFiles(repository.root, step);
    const missing = pluck(files, 'name').filter((name) => !attached.includes(name));
    // A fresh clone has no built files. If the published release already has attachments, it counts as complete.
    const hasFiles =
      !step.files || (missing.length === 0 && (files.length > 0 || (attached.length > 0 && !existing.draft)));
    const staysAsItIs = !existing.draft || step.isDraft;
    if (hasFiles && staysAsItIs) return { ...step, skipped: 'it exists already' };
    const title = titleOf(staysAsItIs ? 'Complete' : 'Publish the draft of', step);
    return {
      ...step,
      title,
      release: { ...step.release, isCreated: true },
      problem: immutableProblem(existing, files),
    };
  };
  return steps.map((step) => (step.kind === 'forge-release' ? judged(step) : step));
}

function titleOf(verb: string, { forge, release, isDraft, files }: Omit<ForgeReleaseStep, 'title'>): string {
  const what = forge
    ? `${forges[forge.type].title} release ${release.tag} at ${forge.url}`
    : `forge release ${release.tag}`;
  return `${verb} the ${what}${isDraft ? ', as a draft' : ''}${files ? `, with ${listed(files.globs, 10)}` : ''}`;
}

/** Of several patterns that match a package, each adds its globs. */
function globsOf(project: Project, { package: pkg, values }: PackageRelease): string[] {
  const written = project.config.forge?.files ?? [];
  const globs = Array.isArray(written)
    ? written
    : Object.entries(written).flatMap(([pattern, own]) => (packagesNamed(project, [pattern]).includes(pkg) ? own : []));
  return globs.map((glob) => fill(glob, values));
}

/** A release on the forge for each tag. */
function forgeSteps({ project }: ReleaseContext, releases: readonly PackageRelease[]): ForgeReleaseStep[] {
  const { repository } = project;
  const forge = forgeOf(project);
  const verb = forge && !apiLogin(forge.url, repository.env) ? 'With no token, print a link to create' : 'Create';
  return releases
    .filter((release) => !release.package.isUntagged)
    .map((release) => {
      const { tag, notes, version } = release;
      const globs = globsOf(project, release);
      const step: Omit<ForgeReleaseStep, 'title'> = {
        kind: 'forge-release',
        name: 'forge-release',
        files: globs.length > 0 ? { dir: release.package.dir, globs } : undefined,
        isDraft: project.config.forge?.draft,
        commit: release.existingTag?.commit,
        forge,
        timeoutSeconds: networkTimeout(project),
        release: {
          tag,
          title: tag,
          notes: withoutMentions(notes),
          isPrerelease: !isStable(version),
          isBackport: isStable(version) && !release.isLatest,
        },
      };
      return { ...step, title: titleOf(verb, step) };
    });
}
