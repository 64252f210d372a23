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

function stampAt({ files }: Project, site: VersionSite, text: string): VersionStamp {
  const lead = textBefore(files.peek(site.path), site);
  return { path: site.path, from: lead + site.text, to: lead + text };
}

/** A requirement on a sibling's placeholder, such as `"oar": "^0.0.0"`, would be published as it stands. */
function pinStamps(project: Project, pin: IncomingPin, version: Version): VersionStamp[] {
  const spelled = spelledFor(pin.to, version);
  const text = pin.range ? pin.range.rewrite(spelled) : spelled;
  if (text === undefined || pin.accepts(spelled)) return [];
  return pin.sites.filter(({ path }) => path === pin.from.path).map((site) => stampAt(project, site, text));
}

/** For the manifest and its pins, and for the siblings whose versions the tool writes in place of `workspace:*`. */
export function stampsFor(
  project: Project,
  manifest: FoundManifest,
  releases: readonly PackageRelease[],
): VersionStamp[] {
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
          ? stampAt(project, other.definition, spelledFor(other, version))
          : [],
      ),
      ...pkg.pins
        .filter(({ from, to }) => from === manifest && keepsPlaceholder(to, pkg))
        .flatMap((pin) => pinStamps(project, pin, version)),
    ];
  });
}
