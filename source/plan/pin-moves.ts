// What a new version does to the requirements on its package.
import { boundsOf, namesPrerelease } from '../detectors/ranges';
import { isIgnoredManifest } from '../project/ignored-manifests';
import { keepsPlaceholder } from '../project/package-version';
import { versionTextOf } from '../project/pins';
import type { IncomingPin, Package, Project } from '../project/project';
import { pluck } from '../support/collections';
import { isVendoredOrBuilt } from '../support/path-kind';
import { isSameVersion } from '../version/detect-scheme';
import { seriesOf } from '../version/parts';
import type { Version } from '../version/scheme';
import { styles } from '../version/styles';

function spelledFor({ to }: IncomingPin, version: Version): string {
  return to.scheme ? styles[to.scheme](version) : version.text;
}

/** Whether the requirement, as it is written, is met by this version. */
export function isMetBy(pin: IncomingPin, version: Version): boolean {
  return pin.accepts(spelledFor(pin, version));
}

/** Whether the dependent, as it was published, can be installed with this version. */
export function admits(pin: IncomingPin, version: Version): boolean {
  const text = spelledFor(pin, version);
  return pin.accepts(text) && (pin.acceptsAsPublished?.(text, pin.to.definition?.text ?? text) ?? true);
}

/**
 * Whether to update a pin. Always, if the new version is outside it. Also if it names the current version, unless it is
 * in an example or is deliberately wide, like a peer range or `>=1.2.0`. Even a wide range moves off a pre-release.
 */
export function pinMoves(pin: IncomingPin, pkg: Package, { cwd, config }: Project, ...versions: Version[]): boolean {
  const { moves = 'current', range, sites, from, to } = pin;
  if (keepsPlaceholder(to, pkg)) return false;
  if (!versions.every((version) => admits(pin, version))) return true;
  const named = range ? pluck(boundsOf(range.text), 'text') : pluck(sites, 'text');
  const current = versionTextOf(to);
  const isCurrent = named.some((text) => text === current || (/[a-z]/i.test(text) && isSameVersion(text, current)));
  if (moves === 'lock') return isCurrent && !isVendoredOrBuilt(sites[0]?.path ?? '', cwd);
  if (isIgnoredManifest(from, cwd)) return false;
  if (moves === 'together') return true;
  if (config.movePins === 'never') return false;
  // With "minor", ^1.2.0 stays for 1.2.1 and 1.2.2, and moves for 1.3.0.
  if (moves === 'current' && config.updateInternalDependencies === 'minor') {
    const isCurrentSeries = (text: string): boolean => seriesOf(text) === seriesOf(current ?? '');
    return (
      (config.movePins === 'released' || named.some(isCurrentSeries)) && !pluck(versions, 'text').every(isCurrentSeries)
    );
  }
  if (moves === 'current' && config.movePins === 'released' && named.length > 0) return true;
  return isCurrent && (moves === 'current' || namesPrerelease(range?.text ?? ''));
}
