// A manifest that stays at a placeholder such as 0.0.0-development holds the real version only while it is published.
import type { FoundManifest, VersionSite } from '../../detectors/detector';
import { textBefore } from '../../formats/span';
import type { PackageRelease } from '../../plan/package-release';
import type { VersionStamp } from '../../plan/step';
import { keepsPlaceholder } from '../../project/package-version';
import type { IncomingPin, Project } from '../../project/project';
import type { Version } from '../../version/scheme';
import { styles } from '../../version/styles';

const spelledFor = ({ scheme }: FoundManifest, version: Version): string =>
  scheme === 'pep440' ? styles.pep440(version) : styles.semver(version);

export interface SiteEdit {
  site: Pick<VersionSite, 'path' | 'start' | 'end'>;
  text: string;
}

export function stampsFor(
  project: Project,
  manifest: FoundManifest,
  releases: readonly PackageRelease[],
): VersionStamp[] {
  return placeholderEdits(project, manifest, releases).map(({ site, text }) => {
    const file = project.files.peek(site.path);
    const lead = textBefore(file, site);
    return { path: site.path, from: lead + file.slice(site.start, site.end), to: lead + text };
  });
}

/** A requirement on a sibling's placeholder, such as `"oar": "^0.0.0"`, would be published as it stands. */
function pinEdits(pin: IncomingPin, version: Version): SiteEdit[] {
  const spelled = spelledFor(pin.to, version);
  const text = pin.range ? pin.range.rewrite(spelled) : spelled;
  if (text === undefined || pin.accepts(spelled)) return [];
  return pin.sites.filter(({ path }) => path === pin.from.path).map((site) => ({ site, text }));
}

/** For the manifest and its pins, and for the siblings whose versions the tool writes in place of `workspace:*`. */
export function placeholderEdits(
  project: Project,
  manifest: FoundManifest,
  releases: readonly PackageRelease[],
): SiteEdit[] {
  const text = project.files.peek(manifest.path);
  const isNeeded = (other: FoundManifest): boolean =>
    other === manifest ||
    (text.includes('"workspace:') && other.workspace === manifest.workspace && text.includes(`"${other.name}"`));
  return project.packages.flatMap((pkg) => {
    const version = releases.find((release) => release.package === pkg)?.version ?? pkg.last?.version;
    if (!version) return [];
    return [
      ...pkg.manifests.flatMap((other) =>
        other.definition && isNeeded(other) && keepsPlaceholder(other, pkg)
          ? { site: other.definition, text: spelledFor(other, version) }
          : [],
      ),
      ...pkg.pins
        .filter(({ from, to }) => from === manifest && keepsPlaceholder(to, pkg))
        .flatMap((pin) => pinEdits(pin, version)),
    ];
  });
}
