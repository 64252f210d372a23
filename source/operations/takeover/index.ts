// Makes our config from those of other release tools, for `init`.
import { isDeepStrictEqual } from 'node:util';
import type { FileEntry } from '../../config/file-entry';
import { merged } from '../../config/merge';
import { readToolConfig, TOOLS, type ToolConfig } from '../../config/tools';
import { folderAt } from '../../config/tools/folder';
import { INIT_TOOLS } from '../../config/tools/init-tools';
import { leaderOf } from '../../config/tools/layers';
import { plain, type Data, type Settings } from '../../config/tools/translator';
import { objectionsTo, validateConfig } from '../../config/validate';
import type { ProjectFiles } from '../../files/project-files';
import { findChangelog } from '../../project/find-changelog';
import type { Package, Project } from '../../project/project';
import { hasNamePlaceholder } from '../../releases/tag-format';
import { pluck, unique, uniqueBy } from '../../support/collections';
import { isDocumentation } from '../../support/path-kind';
import { joinPath } from '../../support/paths';
import { refusal, type Problem } from '../../support/problem';
import type { Version } from '../../version/scheme';
import { attempt } from './attempt';
import { detectWith } from './detect-with';
import { entriesFor, type Trial } from './file-entries';
import { packageSettingsOf, policiesOf } from './leading-tool';
import type { Takeover, ToolReport } from './takeover';

const STILL_READ = 'Each release still reads it, below this config, unless you set "otherTools": false.';

/** Undefined if the working folder is set up for no other tool. */
export async function takeOver(detected: Project): Promise<Takeover | undefined> {
  const tools = await readTools(detected);
  if (tools.length === 0) return undefined;
  const takeover: Takeover = { project: detected, settings: {}, defaults: {}, reports: pluck(tools, 'report') };
  const leader = leaderOf(tools.flatMap(({ config }) => config ?? []));
  for (const { config, report } of tools) {
    if (!config) continue;
    const isLeader = config === leader && !config.copied;
    if (config.rules && !config.copied && !isLeader) {
      report.untranslated.push(`its rules: ${leader?.tool.name} makes the releases`);
      report.taken = [];
    }
    const { packageSettings, ...rules } = (isLeader && config.rules) || {};
    await addSettings(takeover, merged(config.copied?.settings ?? config.settings, rules), report);
    if (isLeader) {
      await addSettings(takeover, await policiesOf(takeover.project, config, report), report);
      await addSettings(takeover, await packageSettingsOf(takeover, config, packageSettings, report), report);
    }
    takeover.defaults = { ...validateConfig(plain(config.defaults), { name: report.tool }), ...takeover.defaults };
    await addFiles(takeover, config, report);
    report.untranslated = unique(report.untranslated);
    const { replacedTagFormat, last } = takeover.project.cwdPackage ?? {};
    if (report.carried.includes('tagFormat') && replacedTagFormat && last)
      report.notes.push(`No tag has its format yet: the last release is ${last.tag.name}. Check "tagFormat".`);
  }
  return takeover;
}

async function readTools({ repository, cwd, files }: Project): Promise<{ config?: ToolConfig; report: ToolReport }[]> {
  const tools = [];
  const folder = folderAt(repository.root, cwd);
  for (const tool of [...TOOLS, ...INIT_TOOLS]) {
    // Lerna's settings, for one, are about the whole repository.
    if (!tool.isLocal && cwd !== '') continue;
    const problems: Problem[] = [];
    const config = await attempt(problems, async () => assertLegible(await readToolConfig(tool, cwd, folder), files));
    if (!config && problems.length === 0) continue;
    const left = config
      ? [...(config.unread ?? []), ...(config.copied ?? config).untranslated]
      : problems.map(({ message }) => ({ setting: 'the whole file', reason: message }));
    const untranslated = left.map(({ setting, reason }) => (reason === undefined ? setting : `${setting}: ${reason}`));
    const notes = [...(config?.notes ?? []), ...(TOOLS.includes(tool) ? [STILL_READ] : [])];
    tools.push({
      config,
      report: {
        tool: tool.name,
        file: config?.file ?? problems[0]?.path,
        carried: [],
        taken: config?.taken ?? [],
        untranslated,
        notes,
      },
    });
  }
  return tools;
}

/** A legacy code page cannot be detected, and a wrong guess would put garbled text into commits and files. */
function assertLegible(config: ToolConfig | undefined, files: ProjectFiles): ToolConfig | undefined {
  const isForeign =
    config &&
    /[\x80-\xff]/.test(
      JSON.stringify([plain(config.copied?.settings ?? config.settings), plain(config.rules), config.files]),
    );
  if (!isForeign || files.readAny(config.file)?.encoding !== 'latin1') return config;
  const message = 'it is in a legacy code page. Save it as UTF-8, then run init --force';
  throw refusal('unreadable-file', message, '', { path: config.file });
}

/** The project is read again with each of these, which shows whether it fits. */
const LAYOUT_KEYS = [
  'scheme',
  'tagFormat',
  'packages',
  'files',
  'changelog',
  'ignore',
  'privatePackages',
  'branches',
  'packageSettings',
  'moveMembers',
];

/** Takes each key that our config accepts. Of two tools, the first to set a key keeps it. */
async function addSettings(takeover: Takeover, written: Settings, report: ToolReport): Promise<void> {
  for (const [key, value] of Object.entries(plain(written))) {
    const problems: Problem[] = [];
    const taken = (takeover.settings as Data)[key];
    if (taken !== undefined && !isDeepStrictEqual(taken, value)) {
      report.untranslated.push(`its "${key}": another tool's config has set that`);
      continue;
    }
    if (key === 'tagFormat' && !takeover.project.cwdPackage && !hasNamePlaceholder(String(value))) {
      report.untranslated.push(`its tag, ${JSON.stringify(value)}: each package here has tags of its own`);
      continue;
    }
    const objections = objectionsTo({ [key]: value });
    if (objections.length === 0)
      await attempt(problems, async () => {
        const settings = { ...takeover.settings, ...validateConfig({ [key]: value }, { name: '' }) };
        if (LAYOUT_KEYS.includes(key)) takeover.project = await detectWith(takeover.project, settings);
        takeover.settings = settings;
        report.carried.push(key);
      });
    const causes = [...objections, ...problems.map(({ message }) => message.replace(/\.$/, ''))];
    report.untranslated.push(...causes.map((cause) => `its "${key}", ${JSON.stringify(value)}: ${cause}`));
  }
}

async function addFiles(takeover: Takeover, config: ToolConfig, report: ToolReport): Promise<void> {
  const leave = (text: string): void => void report.untranslated.push(text);
  const rules = config.files ?? [];
  const setFiles = (project: Project): void => {
    takeover.project = project;
    takeover.settings = { ...takeover.settings, files: project.config.files };
    report.carried = unique([...report.carried, 'files']);
  };
  if (!takeover.project.cwdPackage) {
    for (const { path } of rules)
      leave(`${path}: this folder has no version of its own. List the file in an entry of "packages"`);
    return;
  }
  const before = takeover.settings.files ?? [];
  let pkg = takeover.project.cwdPackage;
  const trial = (): Trial => ({ project: takeover.project, pkg, leave });
  const withFiles = (files: FileEntry[]): Promise<Project | undefined> =>
    attempt([], () => detectWith(takeover.project, { ...takeover.settings, files }));

  // The other rules look for the version that the tool reads, so that comes first.
  const named = rules.find(({ source }) => source);
  const isElsewhere = named && joinPath(takeover.project.cwd, named.path) !== pkg.definition?.path;
  const [source] =
    isElsewhere && !before.some((entry) => entry.source)
      ? await entriesFor(named, { ...trial(), pkg: { ...pkg, current: undefined } })
      : [];
  const sourced = source && (await withFiles([source]))?.cwdPackage;
  if (source && !sourced) leave(`${source.path}: the version cannot be read from it`);
  pkg = sourced ?? pkg;
  const version = typeof config.version === 'string' ? ownVersion(config.version, pkg, leave) : undefined;
  takeover.version ??= config.version === false ? false : version?.text;
  pkg = { ...pkg, current: version ?? pkg.current };

  const changelog = findChangelog(takeover.project, pkg)?.path;
  const entries = source && sourced ? [source] : [];
  for (const rule of rules.filter(({ source }) => !source)) {
    if (joinPath(takeover.project.cwd, rule.path) === changelog)
      leave(`${rule.path}: it is the changelog, which gets a section for each release`);
    else entries.push(...(await entriesFor(rule, trial())));
  }
  const files = uniqueBy([...before, ...entries], (entry) =>
    JSON.stringify(
      { ...entry, source: undefined },
      Object.keys(entry)
        .filter((key) => key !== 'source')
        .sort(),
    ),
  );
  if (files.length === before.length) return;

  // Where no manifest has the tool's version, one of its files becomes the source, so that its config can be deleted.
  const { definition, current, manifests } = takeover.project.cwdPackage;
  const isInManifest = manifests.some(
    (manifest) => !manifest.isSecondary && manifest.definition?.path === definition?.path,
  );
  const needsSource =
    !files.some((entry) => entry.source) &&
    pkg.current &&
    (!definition || !isInManifest || current?.text !== pkg.current.text);
  const choices = needsSource
    ? files
        .filter(({ value, optional }) => value === undefined && !optional)
        .sort((a, b) => Number(isDocumentation(a.path)) - Number(isDocumentation(b.path)))
    : [];
  const unsourced = await withFiles(files);
  for (const choice of choices) {
    const project = await withFiles(files.map((entry) => (entry === choice ? { ...entry, source: true } : entry)));
    const isSound = project?.problems.length === 0 && project.warnings.length <= (unsourced?.warnings.length ?? 0);
    if (isSound && project.cwdPackage?.current?.text === pkg.current?.text) return setFiles(project);
  }
  if (unsourced) setFiles(unsourced);
  else leave('its files: the project cannot be read with them');
}

/**
 * The version in the tool's config, unless the project has moved on without it. A config at 1.2.0 is out of date beside
 * a tag v1.3.0, but not beside a package.json at 0.0.1 that only holds build tools.
 */
function ownVersion(text: string, pkg: Package, leave: (text: string) => void): Version | undefined {
  const { scheme, current, last, definition } = pkg;
  const version = scheme.parse(text);
  if (!version) leave(`the current version: ${text} is not a ${scheme.name} version`);
  else if (!current || last?.version.text === text || scheme.compare(version, current) >= 0) return version;
  else leave(`the current version: it is at ${text}, but ${definition?.path ?? 'the last tag'} has ${current.text}`);
  return undefined;
}
