// What npm and its registry demand of a package.
import { posix } from 'node:path';
import validRange from 'semver/ranges/valid';
import { readTextIfExists } from '../../../files/durable';
import { DataNode } from '../../../formats/node';
import type { ReleaseContext } from '../../../plan/context';
import type { PackageManager, PublishStep } from '../../../plan/step';
import { packageAt } from '../../../project/layout/configured-layout';
import { globMatcher } from '../../../support/globs';
import { joinPath } from '../../../support/paths';
import { warning } from '../../../support/problem';
import { jsonObject } from '../../../support/web';
import { BUILD_SCRIPTS } from '../npm';
import { optionIn } from '../publisher';
import { isNpmjs, npmSettings, scopeOf, type NpmSettings } from '../registries/npm';
import { npmEntryPoints } from '../rehearsal/entry-points';
import { ownAccess } from '../settings/javascript';
import { certain, certainIf, type Finding, type Subject } from './finding';
import { hasIdToken, isOlderThan, npmLoginOf } from './login';

interface NpmSubject extends Subject {
  tool: PackageManager;
  manifest: DataNode;
  settings: NpmSettings;
  /** It has no token that works, and the job has an ID token. */
  isTrusted: boolean;
  /**
   * The registry does not list it. Without a login a private package looks the same, so it must also have no earlier
   * tag.
   */
  isNew: boolean;
}

export async function checkNpmPackage(subject: Subject): Promise<Finding[]> {
  const { project, step, listing, signal } = subject;
  const { repository, files } = project;
  const tool = step.tool as PackageManager;
  const login = await npmLoginOf(repository, repository, step, tool, signal);
  const isLoggedIn = login !== 'none' && login !== 'rejected';
  const hasTags = packageAt(project.packages, step.cwd)?.releases.some(({ tag }) => tag.name !== step.env?.RELEASE_TAG);
  const known: NpmSubject = {
    ...subject,
    tool,
    manifest: (await files.document(step.manifest ?? '', 'json'))?.root ?? DataNode.missing,
    settings: await npmSettings(repository, step, signal),
    isTrusted: !isLoggedIn && hasIdToken(repository.env) && tool !== 'yarn' && tool !== 'bun',
    isNew: listing?.versions.length === 0 && !listing.isPartial && (isLoggedIn || !hasTags),
  };
  return [
    checkDistTag,
    checkAccess,
    checkStaging,
    checkRepository,
    checkFirstTrusted,
    checkFirstSnapshot,
    checkFilesList,
  ].flatMap((check) => check(known));
}

/** A command of the user's own could publish under `latest` what was meant for another dist-tag. */
export function checkOptionsUsed({ options }: ReleaseContext, steps: readonly PublishStep[]): Finding[] {
  const flag = options.distTag ? '--dist-tag' : options.access && '--access';
  const own = steps.find(({ tool }) => tool === undefined);
  if (!flag || !own || steps.some(({ registry }) => registry?.kind === 'npm')) return [];
  return certain({
    code: 'bad-usage',
    message: `${flag} does not reach the command that publishes ${own.package}.`,
    fix: 'Put it into that command, under "publishWith".',
  });
}

function checkDistTag({ step, tool }: NpmSubject): Finding[] {
  const tag = optionIn(step.command, 'tag');
  if (tag === undefined || tool !== 'npm' || (validRange(tag) === null && encodeURIComponent(tag) === tag)) return [];
  return certain({
    code: 'registry-rule',
    message: `npm does not allow the dist-tag "${tag}".`,
    fix: 'Choose a name that is not a version range, such as next or release-1.',
  });
}

function checkAccess({ project, step, tool, manifest, settings, isNew }: NpmSubject): Finding[] {
  const chosen = optionIn(step.command, 'access') ?? manifest.get('publishConfig', 'access').value;
  const access = chosen ?? ownAccess(tool, project.repository, step.cwd) ?? settings.values.access;
  if (!scopeOf(step.package))
    return chosen === 'restricted' && (tool === 'npm' || isNpmjs(settings.url))
      ? certain({
          code: 'registry-rule',
          message: `${step.package} has no scope, so its access cannot be restricted.`,
          fix: 'Give it a scope, or publish it with public access.',
        })
      : [];
  // A registry that is set for one scope is a company's or a forge's, and has its own rules.
  const isElsewhere =
    !isNpmjs(settings.url) && (settings.isScopeRegistry || manifest.get('publishConfig', 'registry').exists);
  if (access || !isNew || isElsewhere) return [];
  return certainIf(
    false,
    warning(
      'no-access',
      `${step.package} is new, and no access is set. npm makes a scoped package private, and refuses that on a free plan.`,
      'Pass --access public or --access restricted, or set "publishConfig": { "access": … } in its package.json.',
      { path: step.manifest },
    ),
  );
}

function checkStaging({ step, tool, settings: { version } }: NpmSubject): Finding[] {
  if (!step.isStaged) return [];
  const isUnable = tool === 'yarn' || tool === 'bun';
  if (!isUnable && !(tool === 'npm' && isOlderThan(version, '11.15.0'))) return [];
  return certain({
    code: 'tool-too-old',
    message: `${isUnable ? (tool === 'bun' ? 'Bun' : 'Yarn 1') : `npm ${version}`} cannot stage a version.`,
    fix: 'Publish with npm 11.15 or later, or take "stage" out of "publishWith".',
  });
}

/** A provenance statement names the job's repository, and npm compares that with the manifest. */
function checkRepository({ project, step, tool, manifest, settings, isTrusted }: NpmSubject): Finding[] {
  const { env } = project.repository;
  const [server, path] = env.GITLAB_CI
    ? [env.CI_SERVER_URL, env.CI_PROJECT_PATH]
    : [env.GITHUB_SERVER_URL, env.GITHUB_REPOSITORY];
  const words = [step.command].flat();
  const setting = words.includes('--no-provenance')
    ? 'false'
    : (manifest.get('publishConfig', 'provenance').value ?? env.NPM_CONFIG_PROVENANCE ?? env.npm_config_provenance);
  const isAsked = words.includes('--provenance') || (setting ?? String(settings.values.provenance)) === 'true';
  if (!path || step.builtManifest || !(isAsked ? isNpmjs(settings.url) || isTrusted : isTrusted && !env.GITLAB_CI))
    return [];

  const written = manifest.get('repository').value ?? manifest.get('repository', 'url').value ?? '';
  const parts = `/${written.replace(/:/g, '/').replace(/(\.git)?\/?(#.*)?$/, '')}/`;
  if (parts.includes(`/${path}/`)) return [];
  // With trusted publishing, npm adds provenance by itself in a public repository.
  const { repository } = jsonObject((env.GITHUB_EVENT_PATH && readTextIfExists(env.GITHUB_EVENT_PATH)) ?? '');
  const isPublic = (repository as { private?: boolean } | null | undefined)?.private === false;
  return certainIf(
    isAsked || (isPublic && tool === 'npm' && setting !== 'false' && !scopeOf(step.package)),
    warning(
      'trusted-publishing',
      `${isAsked ? 'Provenance' : 'Trusted publishing'} demands that repository.url in ${step.manifest} names ${path}, and it ${written ? `is ${written}` : 'is missing'}.`,
      `Set "repository": { "url": "git+${server ?? 'https://github.com'}/${path}.git" } there.`,
      { path: step.manifest },
    ),
  );
}

function checkFirstTrusted({ step, settings, isTrusted, isNew }: NpmSubject): Finding[] {
  if (!isTrusted || !isNew || !isNpmjs(settings.url)) return [];
  const message = `npm does not know ${step.package}, and a trusted publisher is set up in the settings of a package that exists.`;
  return certainIf(false, warning('trusted-publishing', message, 'Publish its first version with a token.'));
}

/** npm and Verdaccio make a package's first version its latest, under whatever tag it is published. */
function checkFirstSnapshot({ step, listing, isNew, isForced }: NpmSubject): Finding[] {
  if (!step.isSnapshot || listing?.versions.length !== 0 || listing.isPartial) return [];
  const message = `The registry ${isNew ? 'has' : 'shows'} no version of ${step.package}, and a first version becomes latest under any tag.`;
  const fix = `Release it first, or choose other packages with -p.${isNew && !isForced ? ' To publish it anyway, pass --force.' : ''}`;
  return certainIf(isNew && !isForced, warning('first-snapshot', message, fix));
}

/** Finds, without packing, a tracked entry point that no pattern under "files" could match. */
function checkFilesList({ project: { files }, step, manifest }: NpmSubject): Finding[] {
  const patterns = manifest.get('files').values.filter((entry) => !entry.startsWith('!'));
  const hasScripts = BUILD_SCRIPTS.some((script) => manifest.get('scripts', script).exists);
  if (patterns.length === 0 || hasScripts || step.packs?.length === 0) return [];
  const anywhere = patterns.map((entry) => posix.join('**', entry).replace(/\/$/, ''));
  const mayBePacked = globMatcher([...anywhere, ...anywhere.map((glob) => `${glob}/**`), 'package.json']);
  const entries = npmEntryPoints(manifest, step.tool !== 'npm');
  // The tools pack "main" and "bin" whatever the list says.
  const always = entries.flatMap(({ field, candidates }) => (field === 'exports' ? [] : candidates));
  return entries
    .filter(
      ({ path, need }) =>
        need !== 'optional' &&
        files.isTracked(joinPath(step.cwd, path)) &&
        !always.includes(path) &&
        !mayBePacked(path),
    )
    .flatMap(({ field, path }) =>
      certainIf(
        false,
        warning(
          'entry-not-packed',
          `"${field}" in ${step.manifest} names ${path}, which "files" leaves out.`,
          'Add it to "files".',
          { path: step.manifest },
        ),
      ),
    );
}
