// Whether the packages of this repository that a published package requires can be installed with it.
import { stepsOf, type Plan } from '../../../plan/plan';
import type { PublishStep } from '../../../plan/step';
import type { IncomingPin, Package, Project } from '../../../project/project';
import { baseOf } from '../../../support/paths';
import { warning } from '../../../support/problem';
import { styles } from '../../../version/styles';
import { publishers } from '../plan';
import { hasVersion, listingOf } from '../registries';
import type { Lookup } from '../registries/listing';
import { CRATES_IO } from '../settings/cargo';
import { certainIf, type Finding } from './finding';

/** A package that a step requires, and that this plan does not publish. */
export interface Sibling {
  step: PublishStep;
  pin: IncomingPin;
  package: Package;
  /** With the version that it has once this plan has run. */
  lookup: Lookup;
}

export async function siblingsOf(plan: Plan, project: Project): Promise<Sibling[]> {
  const steps = new Map(stepsOf(plan, 'publish').map((step) => [step.manifest, step]));
  const released = new Map(plan.releases.map((release) => [release.package, release.to]));
  const siblings: Sibling[] = [];
  for (const pkg of project.packages) {
    const version = pkg.scheme.parse(released.get(pkg.name) ?? '') ?? pkg.current;
    for (const pin of pkg.pins) {
      const { from, to } = pin;
      const step = steps.get(from.path);
      // Cargo publishes a development dependency that has a version, and must find it.
      const isRequired = !pin.isDevelopment || (step?.tool === 'cargo' && pin.range !== undefined);
      if (!step || !isRequired || steps.has(to.path) || !to.name || !version) continue;
      const publisher = publishers.find(({ manifests }) => manifests.test(baseOf(to.path)));
      const registry = await publisher?.registryOf({ ...to, name: to.name }, project);
      const spelled = (registry?.kind === 'python' ? styles.pep440 : styles.semver)(version);
      siblings.push({ step, pin, package: pkg, lookup: { ...step, package: to.name, version: spelled, registry } });
    }
  }
  return siblings;
}

export async function checkSiblings(
  plan: Plan,
  project: Project,
  siblings: readonly Sibling[],
  signal?: AbortSignal,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { step, pin, package: pkg, lookup } of siblings) {
    const listing = await listingOf(project.repository, lookup, signal);
    if (!listing || listing.isPartial || hasVersion(lookup, listing.versions)) continue;
    // If the sibling's new version is outside the range, the release rewrites the range to require it.
    const isMet = (version: string): boolean =>
      pin.acceptsAsPublished?.(version, lookup.version) ?? (pin.accepts(lookup.version) && pin.accepts(version));
    const manifest =
      step.registry?.kind === 'npm' ? (await project.files.document(pin.from.path, 'json'))?.root : undefined;
    const bundled = ['bundleDependencies', 'bundledDependencies'].flatMap((key) => manifest?.get(key) ?? []);
    if (
      listing.versions.some(isMet) ||
      bundled.some((node) => node.value === 'true' || node.values.includes(lookup.package))
    )
      continue;

    const { isPrivate } = pin.to;
    // Cargo refuses to publish without the sibling. For npm, failure is certain only if the sibling is private and no
    // script can remove the dependency.
    const isPlain =
      manifest?.get('dependencies', lookup.package).exists &&
      !step.packing?.upload &&
      !manifest.get('scripts', 'prepack').exists &&
      step.packs?.length !== 0;
    // Without a "registry" key, Cargo looks on crates.io, wherever the sibling itself is published.
    const cargoNeedsIt =
      lookup.registry?.kind === 'cargo' &&
      (lookup.registry.name === CRATES_IO || /\bregistry *=/.test(project.files.peek(pin.from.path)));
    const mayComeFirst = stepsOf(plan, 'publish').some(({ tool }) => tool === undefined);
    const tag = pkg.releases.find(({ version }) => hasVersion(lookup, [version.text]))?.tag.name;
    findings.push(
      ...certainIf(
        !mayComeFirst && (cargoNeedsIt || Boolean(isPrivate && isPlain)),
        warning(
          'unpublished-dependency',
          `${step.package} ${step.version} requires ${lookup.package} ${lookup.version}, which its registry lacks, so nobody could install it.`,
          isPrivate
            ? `${lookup.package} is private. Publish it too, bundle it, or make it a development dependency.`
            : tag
              ? `Run release-wizard publish ${tag} first.`
              : `Publish ${lookup.package} first, or release it too.`,
          { path: pin.from.path },
        ),
      ),
    );
  }
  return findings;
}
