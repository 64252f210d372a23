import type { PinSite, RangeMove, VersionSite } from '../detectors/detector';
import { firstMoved } from '../detectors/pins';
import { NUMERIC } from '../detectors/sites';
import { placeOf } from '../formats/span';
import { spellSite } from '../project/package-version';
import type { IncomingPin, Project } from '../project/project';
import { groupBy } from '../support/collections';
import { fill } from '../support/placeholders';
import { isStable, type Version } from '../version/scheme';
import type { EditBuilder } from './edit-builder';
import type { PackageRelease } from './package-release';
import { admits, pinMoves } from './pin-moves';

/** Replaces the sites of every pin that moves. */
export function movePins(
  draft: EditBuilder,
  project: Project,
  releases: readonly PackageRelease[],
  isPostRelease: boolean,
): void {
  const released = new Set(releases.flatMap((release) => release.package.manifests));
  // With "movePins": "released", a pin waits for its dependent's own release, except in these manifests: those that are
  // released now, are never released, or must be edited anyway.
  const updatedNow = new Set([
    ...released,
    ...project.packages.flatMap(({ isIgnored, manifests }) => (isIgnored ? manifests : [])),
    ...releases.flatMap(({ package: pkg, version }) =>
      pkg.pins.flatMap((pin) => (admits(pin, version) ? [] : pin.from)),
    ),
  ]);
  const waits = ({ moves, from }: IncomingPin): boolean =>
    moves === 'together'
      ? !released.has(from)
      : moves !== 'lock' && project.config.movePins === 'released' && !updatedNow.has(from);
  const rangeMoves: (RangeMove & { site: PinSite })[] = [];
  for (const release of releases) {
    const { package: pkg, conventions } = release;
    const { version, values } = (isPostRelease && release.nextDevelopment) || release;
    const left = new Set(conventions.leftEntries?.map(placeOf));
    const pins = pkg.pins
      .filter(({ to }) => !conventions.leftBehind?.includes(to))
      .map((pin) => ({ ...pin, sites: pin.sites.filter((site) => !left.has(placeOf(site))) }));
    const isMoving = (pin: IncomingPin): boolean =>
      (!waits(pin) || !admits(pin, version)) && pinMoves(pin, pkg, project, version, release.version);
    // Dependents may share a requirement, as in a catalog. It moves for all of them.
    const moving = new Set(pins.filter(isMoving).map(({ sites }) => sites[0] && placeOf(sites[0])));
    for (const pin of pins) {
      const { sites, range, to } = pin;
      const moves = moving.has(sites[0] && placeOf(sites[0]));

      const spelled = (site: VersionSite, at = values): string =>
        fill(spellSite(site, to, pkg.scheme, pkg.current).template, at);
      if (!range) {
        // A tag-only package has no development version to require.
        if (moves)
          for (const site of sites)
            draft.replace(site, pinText(spelled(site, to.definition ? values : release.values), site, pin, version));
        continue;
      }
      const text = to.definition && {
        ...to.definition,
        template: to.definition.template === NUMERIC ? undefined : to.definition.template,
      };
      const rewritten = moves && text ? range.rewrite(spelled(text).replace(/\+.*/, '')) : undefined;
      rangeMoves.push(...sites.map((site) => ({ site, from: range.text, to: rewritten ?? range.text })));
    }
  }
  for (const moves of groupBy(rangeMoves, ({ site }) => placeOf(site)).values()) {
    const { site } = moves[0];
    if (moves.some(({ from, to }) => from !== to)) draft.replace(site, (site.write ?? firstMoved)(moves));
  }
}

/** A pin such as `1.2` keeps its precision, and only a lock entry takes build metadata. */
function pinText(full: string, { text }: VersionSite, { to, moves }: IncomingPin, version: Version): string {
  if (moves === 'lock') return full;
  const isShortened = /^[\d.]+$/.test(text) && text !== to.definition?.text && isStable(version);
  return full
    .replace(/\+.*/, '')
    .split('.')
    .slice(0, isShortened ? text.split('.').length : undefined)
    .join('.');
}
