// "packageSettings", ours and another tool's: settings for packages that are detected, and not listed.
import { merged } from '../../config/merge';
import type { Config, PackageSettings } from '../../config/schema';
import type { Tag } from '../../git/types';
import { TagIndex } from '../../releases/tag-format';
import { pluck, unique } from '../../support/collections';
import { globMatcher, isGlob } from '../../support/globs';
import { joinPath } from '../../support/paths';
import { fill } from '../../support/placeholders';
import { usageError, warning } from '../../support/problem';
import type { PackageLayout } from '../project';
import type { LayoutInput } from './input';

type Keyed = NonNullable<Config['packageSettings']>;

/** Each package's settings from our config, and its layout with those of the tool that makes the releases. */
export function refineLayouts(
  layouts: readonly PackageLayout[],
  input: LayoutInput,
): { layout: PackageLayout; own: PackageSettings }[] {
  const { config, otherTools, dir } = input.checkout;
  const own = matchKeys(config.packageSettings ?? {}, layouts, dir);
  const [unmatched] = own.unmatched;
  if (unmatched !== undefined)
    throw usageError(
      'no-package',
      `"${unmatched}" under "packageSettings" matches no package.`,
      'Correct it in the config.',
    );
  const theirs = matchKeys(otherTools?.leader?.packageSettings ?? {}, layouts, dir).settings;
  const withTheirs = layouts.map((layout) => {
    const settings = theirs.get(layout);
    // Such a tool writes a changelog in each member's folder, and not one for them all.
    const isSpread =
      unique(
        pluck(
          layout.manifests.filter(({ name }) => name),
          'dir',
        ),
      ).length > 1;
    const toolSettings = settings?.changelog === true && isSpread ? { ...settings, changelog: undefined } : settings;
    return { ...layout, toolSettings };
  });
  return withTagFormats(withTheirs, input).map((layout, index) => ({
    layout,
    own: own.settings.get(layouts[index] ?? layout) ?? {},
  }));
}

/** Of several keys that match a package, the later wins. `.` is the package of the config's folder. */
function matchKeys(
  keyed: Keyed,
  layouts: readonly PackageLayout[],
  configDir: string,
): { settings: Map<PackageLayout, PackageSettings>; unmatched: string[] } {
  const settings = new Map<PackageLayout, PackageSettings>();
  const unmatched: string[] = [];
  for (const [key, value] of Object.entries(keyed)) {
    const matches = key === '*' ? () => true : isGlob(key) ? globMatcher([key]) : (text: string) => text === key;
    const direct = layouts.filter(
      ({ name, dir, isMain }) =>
        matches(name) ||
        matches(dir) ||
        dir === joinPath(configDir, key) ||
        (key === '.' && isMain && configDir === ''),
    );
    // A member that shares its version with others cannot set their tag format, or switch their changelog on or off.
    const changelog = typeof value.changelog === 'string' ? value.changelog : undefined;
    const sharing = layouts.filter(
      ({ manifests }) => direct.length === 0 && manifests.some(({ name }) => name === key),
    );
    if (direct.length + sharing.length === 0) unmatched.push(key);
    for (const layout of direct) settings.set(layout, merged(settings.get(layout) ?? {}, value));
    for (const layout of sharing)
      settings.set(layout, merged(settings.get(layout) ?? {}, { ...value, changelog, tagFormat: undefined }));
  }
  return { settings, unmatched };
}

/** Uses the other tool's tag format, unless the package has since been tagged in a different one. */
function withTagFormats(layouts: readonly PackageLayout[], { tags, checkout }: LayoutInput): PackageLayout[] {
  const index = new TagIndex(tags);
  const byDate = (found: readonly Tag[]): Tag[] => found.toSorted((a, b) => a.date.getTime() - b.date.getTime());
  const tagsIn = (format: string | undefined, name: string): Tag[] =>
    format === undefined ? [] : byDate(pluck(index.matching(format, name), 'tag'));
  const [first] = byDate(
    layouts.flatMap(({ toolSettings, name }) => tagsIn(toolSettings?.tagFormat, name).slice(0, 1)),
  );
  return layouts.map((layout) => {
    const { toolSettings, name } = layout;
    if (toolSettings?.tagFormat === undefined) return layout;
    const [theirs, other] = [toolSettings.tagFormat, layout.tagFormat].map((format) => tagsIn(format, name).at(-1));
    const since = theirs ?? first;
    if (!other || other.commit === theirs?.commit || (since && other.date <= since.date)) return layout;
    const { leader } = checkout.otherTools ?? {};
    const example = fill(toolSettings.tagFormat, { name, version: '1.2.3' });
    const message = `${leader?.file}: ${leader?.name} would tag ${name} as ${example}, but its last tag is ${other.name}, so that form is kept.`;
    const isChosen = (checkout.config.tagFormat ?? layout.settings.tagFormat) !== undefined;
    return {
      ...layout,
      toolSettings: { ...toolSettings, tagFormat: undefined },
      warnings: [
        ...(layout.warnings ?? []),
        ...(isChosen ? [] : [warning('other-tool', message, 'To choose, set "tagFormat".', { path: leader?.file })]),
      ],
    };
  });
}
