// `init --ci`: a workflow for the project's forge, with the build of its ecosystems.
import { forgeOf } from '../../addons/forge/find-forge';
import { lineEnding } from '../../formats/span';
import type { ReleaseOptions } from '../../plan/context';
import { EditBuilder } from '../../plan/edit-builder';
import { packagesConcerned } from '../../plan/select-packages';
import { openProject } from '../../project/detect-project';
import type { Package, Project } from '../../project/project';
import { defaultBranch, entryName } from '../../releases/branch-kind';
import { isDefined, pluck, unique } from '../../support/collections';
import { baseOf, isWithin, joinPath } from '../../support/paths';
import { refusal, usageError } from '../../support/problem';
import { withoutCredentials } from '../../support/secrets';
import { escapeRegExp, listed } from '../../support/text';
import { writingTask, type Task } from '../apply';
import { actionsWorkflow, GITLAB_JOB, gitLabJob, needingTokens, trusting, type CiForge, type Job } from './texts';
import { buildsOf } from './toolchains';

/**
 * A placeholder, since release-wizard has no public repository yet. It is not a valid GitHub owner, so no one else's
 * code can run.
 */
const NO_OWNER = 'YOUR_ORG';
const GITLAB_FILE = '.gitlab-ci.yml';

export interface WorkflowOptions extends ReleaseOptions {
  /** Default: that of the remote. */
  forge?: CiForge;
  /** Where the job gets release-wizard: `owner/name@ref` on GitHub, or a URL with `@ref`. */
  from?: string;
}

export interface Workflow extends Task {
  forge: CiForge;
  path: string;
  /** What is left for the user to do. */
  todo: string[];
}

export async function planWorkflow(options: WorkflowOptions): Promise<Workflow> {
  const project = await openProject(options);
  const { config, files, cwd } = project;
  const forge = options.forge ?? ciForgeOf(project);
  const packages = packagesConcerned(project).filter(({ isIgnored }) => !isIgnored);
  const { builds, unknown } = await buildsOf(project, packages);
  const inputs = {
    'pull-request': config.pullRequest !== false,
    changed: packages.length > 1,
    publish: config.publishing ?? (config.publishWith?.command !== undefined || builds.some(({ token }) => token)),
    'forge-release': config.forgeRelease !== false,
    'working-directory': cwd,
    config: options.configFile,
  };
  const job: Job = {
    forge,
    builds,
    branches: await branchesOf(project),
    inputs: Object.fromEntries(Object.entries(inputs).flatMap(([name, value]) => (value ? [[name, value]] : []))),
    permissions: {
      ...(config.releaseComments && { 'pull-requests': 'write', issues: 'write' }),
      ...(config.policy?.passingChecks && forge === 'github' && { checks: 'read', statuses: 'read', actions: 'read' }),
    },
    source: sourceOf(options.from ?? `${NO_OWNER}/release-wizard@main`, forge),
  };

  const path = forge === 'gitlab' ? GITLAB_FILE : `${workflowDir(project, forge)}/release.yml`;
  const old = files.readAny(path)?.text ?? '';
  const text =
    forge === 'gitlab' ? await withGitLabJob(project, job) : actionsWorkflow(job).replaceAll('\n', lineEnding(old));
  if (forge !== 'gitlab' && old !== '' && old !== text && !options.force)
    throw refusal('file-exists', `${path} exists already.`, 'Pass --force to see the diff and replace it.', { path });
  const draft = new EditBuilder(files, () => false);
  draft.rewrite(path, 'the job that releases', () => text);
  return {
    ...writingTask(project, draft.edits()),
    forge,
    path,
    todo: [
      ...todoFor(job, unknown, options),
      ...(inputs.publish ? await otherRegistries(project, packages) : []),
      ...clashesOf(project, job, path),
    ],
  };
}

/** Gitea and Forgejo have one API, so only a name tells them apart. */
function ciForgeOf(project: Project): CiForge {
  const site = forgeOf(project);
  const has = (path: string): boolean => project.files.tracked.some((other) => isWithin(path, other));
  const isForgejo = has('.forgejo') || /\/\/(forgejo\.|codeberg\.org\/)/.test(site?.url ?? '');
  if (site) return site.type === 'gitea' && isForgejo ? 'forgejo' : site.type;
  const shown = has(GITLAB_FILE) ? 'gitlab' : isForgejo ? 'forgejo' : has('.gitea') ? 'gitea' : undefined;
  if (shown) return shown;
  throw usageError(
    'unknown-forge',
    'The remote does not show which forge this project is on.',
    'Name it: --ci github, gitlab, gitea or forgejo.',
  );
}

/** Gitea and Forgejo read only the first of these folders that exists, so a new one would switch the others off. */
function workflowDir({ files }: Project, forge: CiForge): string {
  const dirs = ['forgejo', 'gitea', 'github'].map((name) => `.${name}/workflows`);
  const own = `.${forge}/workflows`;
  return dirs.slice(dirs.indexOf(own)).find((dir) => files.tracked.some((path) => isWithin(dir, path))) ?? own;
}

async function branchesOf(project: Project): Promise<string[]> {
  const here = project.branch ?? 'main';
  // The forges know no extended globs, such as semantic-release's +([0-9]).x.
  const configured = (project.config.branches ?? [])
    .map(entryName)
    .filter((name) => /^[\w.*/-]+$/.test(name) && !/^\*+$/.test(name));
  return configured.length > 0 ? configured : [(await defaultBranch(project, here))?.name ?? here];
}

/** What the job leaves out, and what would release beside it. */
function clashesOf({ config, files, otherTools }: Project, { branches }: Job, own: string): string[] {
  const unwritten = (config.branches ?? [])
    .map(entryName)
    .filter((name) => !branches.includes(name) && !/^\*+$/.test(name));
  const tool = otherTools?.leader?.name;
  const mention = tool && new RegExp(`^[^#\\n]*\\b${escapeRegExp(tool.split(' ')[0] ?? '').replace(/s$/, '')}`, 'im');
  const rivals = files.tracked.filter(
    (path) => path !== own && /^\.\w+\/workflows\/[^/]+$/.test(path) && mention && mention.test(files.peek(path)),
  );
  return [
    ...(unwritten.length > 0
      ? [`The job cannot be started by the pattern ${listed(unwritten)}. Add those branches by name.`]
      : []),
    ...(rivals.length > 0 ? [`${listed(rivals)} uses ${tool}. If it releases, take that out, or both jobs will.`] : []),
  ];
}

/** The job logs in only to npm's own registry. */
async function otherRegistries({ config, files }: Project, packages: readonly Package[]): Promise<string[]> {
  const manifests = packages
    .flatMap((pkg) => pkg.manifests)
    .filter(({ path, isPrivate }) => baseOf(path) === 'package.json' && !isPrivate);
  const named = await Promise.all(
    manifests.map(async ({ path, dir, workspace = dir }) => [
      (config.publishWith?.npm || {}).registry,
      (await files.document(path, 'json'))?.root.get('publishConfig', 'registry').value,
      /^registry *= *(\S+)/m.exec(files.peek(joinPath(workspace, '.npmrc')))?.[1],
    ]),
  );
  const urls = unique(named.flatMap((own) => own.find(isDefined) ?? [])).filter(
    (url) => !/\/\/registry\.(npmjs\.org|yarnpkg\.com)/.test(url),
  );
  return urls.map(
    (url) => `The job has no login for ${withoutCredentials(url)}. Add a step for that before the last one.`,
  );
}

function sourceOf(from: string, forge: CiForge): Job['source'] {
  const [, server, path, ref] =
    /^(https?:\/\/[\w.:-]+\/)?([\w.-]+(?:\/[\w.-]+)+?)(?:\.git)?@([\w./+-]+)$/.exec(from) ?? [];
  const url = `${server ?? 'https://github.com/'}${path}`;
  if (!path || !ref || !URL.canParse(url))
    throw usageError(
      'bad-usage',
      `--from cannot read "${from}".`,
      'Write owner/name@ref, or a URL with @ref after it and no login in it.',
    );
  if (forge === 'github' && server && server !== 'https://github.com/')
    throw usageError(
      'bad-usage',
      'GitHub takes actions only from its own repositories.',
      'Write --from owner/name@ref.',
    );
  return { url, ref };
}

/** The job is added to the file, in a stage after the others, so that it waits for the tests. */
async function withGitLabJob({ files }: Project, job: Job): Promise<string> {
  const file = files.readAny(GITLAB_FILE);
  const old = file?.text ?? '';
  const root = file && (await files.parse(file, 'yaml')).root;
  const last = root?.get('stages').values.findLast((name) => name !== '.post') ?? 'deploy';
  // A job that names no stage is in `test`.
  const isTaken = (root?.entries ?? []).some(
    ([name, other]) => name !== GITLAB_JOB && (other.get('stage').value ?? 'test') === last,
  );
  const stage = isTaken ? '.post' : last;
  const eol = lineEnding(old);
  const text = gitLabJob(job, stage).replaceAll('\n', eol);
  if (old.includes(text)) return old;
  if (root?.get(GITLAB_JOB).exists)
    throw refusal(
      'file-exists',
      `${GITLAB_FILE} has a job ${GITLAB_JOB} already.`,
      'Edit it, or delete it to get a new one.',
      {
        path: GITLAB_FILE,
      },
    );
  return old.trim() === '' ? text : `${old.trimEnd()}${eol}${eol}${text}`;
}

function todoFor(job: Job, unknown: readonly string[], { from }: WorkflowOptions): string[] {
  const { forge, inputs } = job;
  const tokens = unique(pluck(needingTokens(job), 'token'));
  return [
    from === undefined &&
      `Replace ${NO_OWNER} with the owner of your copy of release-wizard, which has no public repository yet.`,
    unknown.length > 0 &&
      `No build is known for ${listed(unknown)}. If the release needs one, add it before the last step.`,
    forge === 'github' &&
      inputs['pull-request'] &&
      'Under Settings, Actions, General, allow GitHub Actions to create pull requests.',
    forge === 'gitlab' && 'Add a masked variable GITLAB_TOKEN, with the scopes api and write_repository.',
    tokens.length > 0 &&
      `Add the registry's token as a ${forge === 'gitlab' ? 'masked variable' : 'secret'}: ${tokens.join(', ')}.`,
    trusting(job).length > 0 && "On the registry, add this workflow as each package's trusted publisher.",
  ].filter((line) => typeof line === 'string');
}
