// A version that is defined where the config says, instead of in a manifest.
import type { Command } from '../../config/values';
import type { VersionSite } from '../../detectors/detector';
import type { TagIndex } from '../../releases/tag-format';
import { isDefined } from '../../support/collections';
import { fill } from '../../support/placeholders';
import { ProblemError, refusal, type Problem } from '../../support/problem';
import { runCommand } from '../../support/run-command';
import { firstLine } from '../../support/text';
import { readVersion, type VersionedPackage } from '../package-version';
import type { Checkout, PackageLayout, Site } from '../project';
import { sitesOfEntry, type DetectionState } from './configured-files';
import { matchWhole } from './site-pattern';

const COMMAND_LIMITS = { timeoutMs: 60_000, maxOutputBytes: 2 ** 20 };

/** Like `readVersion`, for a package with `files` or a `versionCommand`. */
export async function readConfiguredVersion(
  layout: PackageLayout,
  checkout: Checkout,
  detection: DetectionState,
  tagIndex: TagIndex,
): Promise<VersionedPackage> {
  const { manifests, dir, settings } = layout;
  const definedBy = (definition?: VersionSite): VersionedPackage => {
    const synthetic = definition && {
      ecosystem: '',
      dir,
      path: definition.path,
      definition,
      scheme: manifests[0]?.scheme,
    };
    const extended = { ...layout, manifests: synthetic ? [synthetic, ...manifests] : manifests };
    const pkg = readVersion(extended, detection.files, tagIndex, {
      scheme: checkout.options.scheme,
      replacesInvalid: checkout.replacesInvalid && !settings.versionCommand,
    });
    // Drop the synthetic manifest's site: the "files" entry adds it later, with its own template.
    const isDetected = ({ path, start }: Site): boolean =>
      path !== definition?.path ||
      start !== definition.start ||
      manifests.some((manifest) => manifest.definition?.path === path && manifest.definition.start === start);
    return { ...pkg, manifests, sites: pkg.sites.filter(isDetected) };
  };

  if (settings.versionCommand) {
    const text = await printedVersion(settings.versionCommand.read, layout, checkout);
    try {
      return { ...definedBy({ path: '', start: 0, end: 0, text, reason: '' }), definition: undefined };
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      const fix = 'Make it print the version and nothing else, or set "scheme" in the config.';
      throw refusal('invalid-version', `The "versionCommand" printed "${text}", which is not a valid version.`, fix);
    }
  }

  const entries = settings.files ?? [];
  const source = entries.find((entry) => entry.source);
  if (source) {
    const problems: Problem[] = [];
    const [site] = await sitesOfEntry(source, layout, { ...detection, problems });
    if (!site) throw new ProblemError('refused', problems);
    return definedBy(definitionIn(site, layout) ?? site);
  }

  const pkg = definedBy();
  if (pkg.current || pkg.releases.length > 0) return pkg;
  // Before the first release, with no manifest, the listed files are all there is to go by. An entry with only a path
  // is tried last, and counts if its file has only one version.
  const asSources = entries.map((entry) => ({ ...entry, source: true }));
  let unclear: Problem | undefined;
  for (const entry of [...entries, ...asSources]) {
    const problems: Problem[] = [];
    const sites = await sitesOfEntry(entry, layout, { ...detection, problems, warnings: [] }).catch(ignoreProblems);
    const definition = sites.map((site) => definitionIn(site, layout)).find(isDefined);
    if (definition) return definedBy(definition);
    unclear ??= entry.source ? problems.find(({ code }) => code === 'unclear-site') : undefined;
  }
  if (unclear) throw new ProblemError('refused', [unclear]);
  return pkg;
}

/** These problems are reported later, when `withConfiguredSites` reads the entry again. */
function ignoreProblems(error: unknown): Site[] {
  if (error instanceof ProblemError) return [];
  throw error;
}

/** The version within a site's text: written whole, or as its parts. */
function definitionIn(
  { path, start, end, text, template, pattern, reason }: Site,
  { name }: PackageLayout,
): VersionSite | undefined {
  const match = matchWhole(text, pattern ?? template, { name }) ?? matchWhole(text, template, { name });
  const { version, major, minor, patch, prerelease, build } = match?.groups ?? {};
  const [from = 0, to = 0] = match?.indices?.groups?.version ?? [];
  if (version !== undefined) return { path, start: start + from, end: start + to, text: version, reason };
  const numbers = [major, minor, patch];
  const suffix = (prerelease ? `-${prerelease.replace(/^[-.]/, '')}` : '') + (build ? `+${build}` : '');
  return numbers.every(isDefined) ? { path, start, end, text: numbers.join('.') + suffix, reason } : undefined;
}

async function printedVersion(
  read: Command,
  { name, settingsDir }: PackageLayout,
  { repository }: Checkout,
): Promise<string> {
  const command = typeof read === 'string' ? read : read.map((word) => fill(word, { name }));
  const { stdout } = await runCommand(
    repository,
    { command, cwd: settingsDir, env: { RELEASE_NAME: name } },
    { what: 'The "versionCommand"', ...COMMAND_LIMITS },
  );
  return firstLine(stdout.toString())
    .trim()
    .replace(/^v(?=\d)/, '');
}
