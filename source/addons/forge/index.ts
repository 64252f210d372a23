import { apiLogin } from '../../git/tokens';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import { mayBuildBefore, stepsOf, type Plan } from '../../plan/plan';
import { packagesNamed } from '../../plan/select-packages';
import type { ForgeReleaseStep, Step } from '../../plan/step';
import type { Project } from '../../project/project';
import { networkTimeout } from '../../project/remote';
import { pluck } from '../../support/collections';
import { fill } from '../../support/placeholders';
import { warning, type Problem } from '../../support/problem';
import { listed } from '../../support/text';
import { isStable } from '../../version/scheme';
import type { Addon } from '../addon';
import { ForgeClient } from './client';
import { findFiles } from './files';
import { forgeOf } from './find-forge';
import { forges } from './forges';
import { attachedNames, findRelease } from './releases';
import { createForgeRelease } from './run';

export const addon: Addon = {
  plan: (moment, context, releases) => (moment === 'afterPush' ? forgeSteps(context, releases) : []),
  check: (plan, context) => [
    ...checkForge(plan),
    ...stepsOf(plan, 'forge-release').flatMap((step) => checkRelease(plan, context, step)),
  ],
  warn: (plan, { project }) =>
    stepsOf(plan, 'forge-release')
      .filter(({ files, commit }) => files && commit !== undefined && commit !== project.head.commit)
      .map(({ release }) =>
        warning(
          'unbuilt-files',
          `HEAD is not at ${release.tag}.`,
          'Check that the files to attach were built from that tag.',
        ),
      ),
  skipDone,
  runners: { 'forge-release': { run: createForgeRelease } },
};

function checkForge(plan: Plan): Problem[] {
  if (stepsOf(plan, 'forge-release').every(({ forge }) => forge)) return [];
  return [
    {
      code: 'unknown-forge',
      message: `It cannot be told which forge ${stepsOf(plan, 'push')[0]?.url} is on.`,
      fix: 'Set "forge" in the config: { "type": "github", "gitlab" or "gitea", "url": the page of the repository }.',
    },
  ];
}

function checkRelease(plan: Plan, { project }: ReleaseContext, step: ForgeReleaseStep): Problem[] {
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
  const { root, env } = project.repository;
  const judged = async (step: ForgeReleaseStep): Promise<Step> => {
    const client = step.forge && ForgeClient.open(step.forge, env, { timeoutSeconds: step.timeoutSeconds, signal });
    const existing = client && (await findRelease(client, step.release.tag));
    if (!existing) return step;
    const attached = attachedNames(existing);
    const { files } = findFiles(root, step);
    const missing = pluck(files, 'name').filter((name) => !attached.includes(name));
    // A fresh clone has built nothing. A published release with files needs nothing from it.
    const hasFiles =
      !step.files || (missing.length === 0 && (files.length > 0 || (attached.length > 0 && !existing.draft)));
    const staysAsItIs = !existing.draft || step.isDraft;
    if (hasFiles && staysAsItIs) return { ...step, skipped: 'it exists already' };
    const title = step.title.replace(/^Create/, staysAsItIs ? 'Complete' : 'Publish the draft of');
    return { ...step, title, release: { ...step.release, isCreated: true } };
  };
  const all: Step[] = [];
  // Forges ask for one request at a time.
  for (const step of steps) all.push(step.kind === 'forge-release' ? await judged(step) : step);
  return all;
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
      const isDraft = project.config.forge?.draft;
      const details = `${isDraft ? ', as a draft' : ''}${globs.length > 0 ? `, with ${listed(globs, 10)}` : ''}`;
      return {
        kind: 'forge-release',
        name: 'forge-release',
        title: `${verb} the ${forge ? forges[forge.type].title : 'forge'} release ${tag}${forge ? ` at ${forge.url}` : ''}${details}`,
        files: globs.length > 0 ? { dir: release.package.dir, globs } : undefined,
        isDraft,
        commit: release.existingTag?.commit,
        forge,
        timeoutSeconds: networkTimeout(project),
        release: {
          tag,
          title: tag,
          notes,
          isPrerelease: !isStable(version),
          isBackport: isStable(version) && !release.isLatest,
        },
      };
    });
}
