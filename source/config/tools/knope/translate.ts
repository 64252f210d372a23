import { isRecord } from '../../../support/collections';
import { dirOf, joinPath } from '../../../support/paths';
import { literal } from '../../../support/placeholders';
import { Leftovers } from '../leftovers';
import { VERSION } from '../templates';
import { asList, asRecord, asString, asStrings, nonEmpty, tableAt, type Data, type Translator } from '../translator';

const PACKAGE_KEYS = ['versioned_files', 'changelog', 'extra_changelog_sections'];

export const translate: Translator = async (file, folder) => {
  const config = await folder.data(file);
  const named = Object.entries(tableAt(config, 'packages'));
  const packages = isRecord(config.package) ? [[undefined, config.package] as const] : named;
  const steps = asList(config.workflows).flatMap((workflow) => asList(asRecord(workflow).steps).map(asRecord));
  // It also runs workflows that have nothing to do with releases.
  if (packages.length === 0 && !steps.some(({ type }) => type === 'PrepareRelease')) return undefined;
  const left = new Leftovers();
  left.addOthers(config, ['package', 'packages', 'changes']);
  const changeTypes: Data = { perf: { bump: 'none', section: false }, revert: { bump: 'none', section: false } };
  const packageSettings: Data = {};
  for (const [name, written] of packages) {
    const options = asRecord(written);
    left.addOthers(options, PACKAGE_KEYS);
    if (options.scopes) left.add('scopes', 'a commit counts for the packages whose files it changes');
    for (const { name: section, types, footers } of asList(options.extra_changelog_sections).map(asRecord)) {
      if (footers) left.add('extra_changelog_sections', 'footers are not read');
      for (const type of asStrings(types).filter((type) => !/^(major|minor|patch)$/.test(type)))
        changeTypes[type] = { section };
    }
    // An entry with a dependency is a pin, which is detected.
    const files = asList(options.versioned_files).flatMap((entry): Data[] => {
      const { path = entry, dependency, regex } = asRecord(entry);
      return dependency ? [] : regex ? asStrings(regex).map((one) => ({ path, regex: one })) : [{ path }];
    });
    const dir = name === undefined ? '' : dirOf(joinPath(asString(files[0]?.path) ?? name));
    packageSettings[dir || '.'] = {
      tagFormat: `${name === undefined ? '' : `${literal(name)}/`}v${VERSION}`,
      changelog: options.changelog,
      aliases: [name ?? 'default'],
      files: nonEmpty(files.filter(({ path }) => !/(\.lock|go\.mod)$/.test(String(path)))),
    };
  }
  const skipsCommits = [tableAt(config, 'changes'), ...steps].some((table) => table.ignore_conventional_commits);
  return {
    settings: {},
    rules: {
      packageSettings,
      changeTypes,
      defaultBump: 'none',
      defaultSection: false,
      belowOne: { breaking: 'minor', feature: 'patch' },
    },
    policies: { releasePackages: 'changed', changeFilesOnly: skipsCommits || undefined },
    ...left.report(),
  };
};
