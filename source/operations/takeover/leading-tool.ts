// What `init` writes for the tool that has been making the releases, beside its plain settings.
import { isDeepStrictEqual } from 'node:util';
import type { Config, PackageSettings } from '../../config/schema';
import type { ToolConfig } from '../../config/tools';
import { plain, type Data, type Settings } from '../../config/tools/translator';
import { validateConfig } from '../../config/validate';
import { INDEPENDENT_TAG_FORMAT } from '../../project/layout/detect-layout';
import type { Package, Project } from '../../project/project';
import { judgePolicies } from '../../project/tool-history';
import { hasNamePlaceholder } from '../../releases/tag-format';
import { sole } from '../../support/collections';
import type { Problem } from '../../support/problem';
import { attempt } from './attempt';
import { detectWith } from './detect-with';
import type { Takeover, ToolReport } from './takeover';

/** Its policies, except those that the last releases went against. */
export async function policiesOf(
  project: Project,
  { file, policies }: ToolConfig,
  report: ToolReport,
): Promise<Settings> {
  const proposed = plain(policies);
  const verdicts = await judgePolicies(project, file, proposed);
  const contradicted = Object.keys(proposed).filter((key) => verdicts.get(key) === 'contradicted');
  for (const key of contradicted)
    report.untranslated.push(`its "${key}", ${JSON.stringify(proposed[key])}: the last releases went against it`);
  return Object.fromEntries(Object.entries(proposed).filter(([key]) => !contradicted.includes(key)));
}

/** The settings that a release would take from it for each package. What all of them share goes to the top. */
export async function packageSettingsOf(
  { project, settings }: Takeover,
  { tool, file, isIndependent }: ToolConfig,
  written: unknown,
  report: ToolReport,
): Promise<Settings> {
  const problems: Problem[] = [];
  const followed = await attempt(problems, () => {
    const { packageSettings }: Config = validateConfig(plain({ packageSettings: written }), { name: file });
    const leader = { name: tool.name, file, isIndependent, packageSettings, configWithout: settings };
    return detectWith({ ...project, otherTools: { keys: [], warnings: [], leader } }, settings);
  });
  const left = [...problems, ...(followed?.warnings.filter(({ code }) => code === 'other-tool') ?? [])];
  report.untranslated.push(...left.map(({ message }) => message));
  const packages = followed?.packages.filter(({ isIgnored }) => !isIgnored) ?? [];
  const own = packages.map((pkg) => [pkg.name, plain(neededFor(pkg))] as const);
  if (sole(packages) && followed?.cwdPackage) {
    const { watch: _, ...top } = own[0]?.[1] ?? {};
    return Object.fromEntries(Object.entries(top).filter(([key]) => !(key in settings)));
  }

  const isShared = (key: string, value: unknown): boolean =>
    (['belowOne', 'firstVersion'].includes(key) ||
      value === true ||
      (key === 'tagFormat' && hasNamePlaceholder(String(value)))) &&
    own.every(([, other]) => isDeepStrictEqual(other[key], value));
  const shared = Object.fromEntries(Object.entries(own[0]?.[1] ?? {}).filter(([key, value]) => isShared(key, value)));
  const rest = own
    .map(([name, values]): [string, Data] => [
      name,
      Object.fromEntries(Object.entries(values).filter(([key]) => !(key in shared))),
    ])
    .filter(([, values]) => Object.keys(values).length > 0);
  // Without tags, only a name in the format keeps members that have one version apart.
  const isApart = isIndependent && packages.every(({ isMain, last }) => !isMain && !last);
  // Detection alone may take such tags for those of one package.
  const dirsOf = (own: readonly Package[]): string =>
    own
      .flatMap(({ dir, isIgnored }) => (isIgnored ? [] : dir))
      .sort()
      .join();
  const needsList =
    !isApart && followed !== undefined && !settings.packages && dirsOf(packages) !== dirsOf(project.packages);
  return {
    packages: needsList ? packages.map(({ dir }) => ({ path: dir || '.' })) : undefined,
    tagFormat: isApart ? INDEPENDENT_TAG_FORMAT : undefined,
    ...shared,
    packageSettings: rest.length > 0 ? Object.fromEntries(rest) : undefined,
  };
}

function neededFor({ toolSettings = {}, last, name }: Package): PackageSettings {
  const { files, firstVersion, tagFormat } = toolSettings;
  return {
    ...toolSettings,
    tagFormat: tagFormat?.startsWith(name) ? tagFormat.replace(name, '${name}') : tagFormat,
    files: files?.length ? files : undefined,
    firstVersion: last ? undefined : firstVersion,
  };
}
