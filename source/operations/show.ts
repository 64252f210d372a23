// `show`. The history is read only when needed, since scripts call this often.
import { shownWarnings } from '../checks/warning-levels';
import { contextWarnings, type ProjectHistory, type ReleaseOptions } from '../plan/context';
import { DESCRIBED, describeTemplate, positionOf } from '../plan/describe';
import { placeholdersFor } from '../plan/placeholders';
import { openCheckout, type CheckoutNeeds } from '../project/checkout';
import { detectProject } from '../project/detect-project';
import { packagesHere } from '../project/layout/configured-layout';
import type { Package, Project } from '../project/project';
import { invalidVersionFiles } from '../project/version-files';
import { pluck } from '../support/collections';
import { fill, placeholdersIn } from '../support/placeholders';
import { ProblemError, refusal, usageError, type Warning } from '../support/problem';
import { didYouMean } from '../support/suggest';
import { listed } from '../support/text';
import { templateFault } from '../version/placeholders';
import type { Version } from '../version/scheme';
import { isStyle, STYLE_NAMES } from '../version/styles';

export interface ShowOptions extends ReleaseOptions {
  /** Give the version that `bump` leads to. */
  next?: boolean;
  /** A style's name, or a template. */
  style?: string;
  /** Past the tag, add the distance, the commit and the branch. */
  withBranch?: boolean;
  all?: boolean;
  /** Only `package` and `version` will be read. */
  isBare?: boolean;
  /** Refuse unless HEAD has the version's tag. */
  exact?: boolean;
}

export interface ShownVersion {
  package: string;
  /** In the style that was asked for. Null before the first release. */
  version: string | null;
  /** With `next`: whether there is anything to release. If not, the version is the current one. */
  isNew?: boolean;
  scheme: string;
  major?: number;
  minor?: number;
  patch?: number;
  prerelease?: string | null;
  build?: string | null;
  /** The name of this version's tag, whether or not it exists. */
  tag?: string;
  lastTag: string | null;
  /** Empty outside git. */
  commit: string;
  branch: string | null;
}

const isDescribing = (style = ''): boolean => style === 'describe' || style.includes(DESCRIBED);

export interface Shown {
  versions: ShownVersion[];
  /** Several were asked for, even if there is only one. */
  isList: boolean;
  warnings: Warning[];
}

export async function showVersions(options: ShowOptions): Promise<Shown> {
  const { style, next, all } = options;
  checkStyle(style);
  const { history, upcoming, warnings } = next
    ? await readNext(options)
    : { history: await readCurrent(options), upcoming: undefined, warnings: [] };
  const { project } = history;
  const named = options.packages?.length
    ? (await import('../plan/select-packages')).packagesNamed(project, options.packages)
    : undefined;
  const packages = named ?? (all ? project.packages : packagesHere(project));
  const isList = Boolean(all) || packages.length !== 1;
  const templates = await Promise.all(packages.map((pkg) => templateFor(history, pkg, options)));
  const versions = packages.map((pkg, index): ShownVersion => {
    const version = upcoming?.get(pkg) ?? pkg.current;
    if (options.exact) assertTagged(project, pkg);
    const invalid = pkg.definition ? [] : invalidVersionFiles(pkg, project.files, project.isExcluded);
    if (invalid.length > 0) throw new ProblemError('refused', pluck(invalid, 'problem'));
    const template = templates[index] ?? '';
    const values = placeholdersFor(history, pkg, version);
    const canFill = placeholdersIn(template).every(({ name }) => name in values);
    if (!canFill && !isList) {
      const fix =
        'Run release-wizard show --next to see the first one, or release-wizard init to start a version file.';
      throw refusal(
        'no-version',
        `${pkg.name} has no version yet: no file holds one, and there is no release tag.`,
        fix,
      );
    }
    const part = (name: string): string => fill(`\${${name}}`, values);
    return {
      package: pkg.name,
      version: canFill ? fill(template, { notes: '', ...values }) : null,
      isNew: upcoming?.has(pkg),
      scheme: pkg.scheme.name,
      ...(version && {
        major: Number(part('major')),
        minor: Number(part('minor')),
        patch: Number(part('patch')),
        prerelease: part('prerelease') || null,
        build: part('build') || null,
        tag: part('tag'),
      }),
      lastTag: pkg.last?.tag.name ?? null,
      commit: project.repository.noHistory ? '' : project.head.commit,
      branch: project.head.branch ?? null,
    };
  });
  return { versions, isList, warnings };
}

function checkStyle(style: string | undefined): void {
  if (style === undefined || isStyle(style) || style === 'branch') return;
  const names = [...STYLE_NAMES, 'branch'];
  const used = placeholdersIn(style).map(({ name }) => name);
  const fault = used.includes('notes') ? 'the notes are printed by release-wizard notes' : templateFault(style);
  if (fault) throw usageError('invalid-style', `The style is wrong: ${fault}.`, 'Correct the template.');
  if (used.length > 0) return;
  const fix = `${didYouMean(style, names)}The styles are ${listed(names, 20)}. Put a template in single quotes: '\${major}.\${minor}'.`;
  throw usageError('invalid-style', `"${style}" is not a style.`, fix);
}

function needsOf({ style = '', exact, withBranch, next, bump = 'auto' }: ShowOptions): CheckoutNeeds {
  const asksGit =
    exact ||
    withBranch ||
    style === 'branch' ||
    isDescribing(style) ||
    /\$\{(sha|branch|distance)/.test(style) ||
    (next && bump === 'auto');
  return asksGit ? {} : { worksWithoutHistory: () => true };
}

async function readCurrent(options: ShowOptions): Promise<ProjectHistory> {
  const { style = '', isBare, exact } = options;
  const project = await detectProject(await openCheckout(options, needsOf(options)), {
    needsLast: !isBare || exact || style !== '',
  });
  // If there is no version, only the history can distinguish a new project from a shallow clone.
  const needsHistory =
    isDescribing(style) ||
    options.withBranch ||
    style.includes('${distance') ||
    (project.cwdPackage && !project.cwdPackage.current);
  if (!needsHistory) return { project, histories: { of: new Map(), unowned: [], problems: [], warnings: [] } };
  const histories = await (await import('../changes/read-histories')).readHistories(project);
  const shallow = histories.problems.filter(({ code }) => code === 'shallow-history');
  if (shallow.length > 0) throw new ProblemError('refused', shallow);
  return { project, histories };
}

async function readNext(
  options: ShowOptions,
): Promise<{ history: ProjectHistory; upcoming: Map<Package, Version>; warnings: Warning[] }> {
  const { nextReleases, readQueryContext } = await import('./read-context');
  const context = await readQueryContext(
    options.all ? { ...options, packages: options.packages ?? ['*'] } : options,
    needsOf(options),
  );
  const releases = nextReleases(context);
  return {
    history: context,
    upcoming: new Map(releases.map((release) => [release.package, release.version])),
    warnings: shownWarnings(contextWarnings(context), context.project.config),
  };
}

function assertTagged({ head }: Project, { name, current, last, scheme }: Package): void {
  const isAtHead = last?.tag.commit === head.commit;
  if (isAtHead && current && scheme.compare({ ...current, build: last.version.build }, last.version) === 0) return;
  throw isAtHead
    ? refusal(
        'not-tagged',
        `HEAD is tagged ${last.tag.name}, and the files say ${current?.text}.`,
        'Run release-wizard check.',
      )
    : refusal(
        'not-tagged',
        `HEAD has no release tag of ${name}.`,
        `${last ? `Check out ${last.tag.name}, or make` : 'Make'} a release first.`,
      );
}

async function templateFor(
  history: ProjectHistory,
  pkg: Package,
  { style = '', withBranch, next }: ShowOptions,
): Promise<string> {
  const current = history.project.head.branch?.replace(/[^\w.-]+/g, '-');
  if (style === 'branch') return `${current ?? 'HEAD'}-\${sha}`;
  const branch = withBranch ? current : undefined;
  const base = style === '' || isStyle(style) ? `\${version:${style}}` : style;
  if (isDescribing(style))
    return base.replaceAll(
      DESCRIBED,
      await describeTemplate(history, pkg, { base: next ? '${version}' : undefined, branch }),
    );
  if (!withBranch || positionOf(history, pkg).length === 0) return base;
  const position = [...positionOf(history, pkg), branch].filter(Boolean);
  // Each style gets the position in the characters that it allows. For PEP 440 that is a local version.
  const words = position
    .join('-')
    .split(/[-_.]+/)
    .filter(Boolean);
  if (style === 'pep440') return `${base}${pkg.current?.build && !next ? '.' : '+'}${words.join('.')}`;
  return style === 'gem' ? [base, ...words].join('.') : [base, ...(style === 'semver' ? words : position)].join('-');
}
