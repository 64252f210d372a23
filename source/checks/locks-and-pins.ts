// Whether the manifests and lock files of one tree agree with each other. `check` and every release use these rules.
import type { FoundManifest, VersionSite } from '../detectors/detector';
import { firstMoved } from '../detectors/pins';
import type { ProjectFiles } from '../files/project-files';
import { isIgnoredManifest } from '../project/ignored-manifests';
import { PLACEHOLDER_VERSION } from '../project/package-version';
import { isMet, resolvePins, versionTextOf } from '../project/pins';
import type { IncomingPin } from '../project/project';
import { groupBy } from '../support/collections';
import type { Warning } from '../support/problem';
import type { WarningCode } from '../support/problem-codes';
import { lineAt } from '../support/text';
import { isSameVersion, parseAny } from '../version/detect-scheme';
import { isStyle, styles } from '../version/styles';

export interface Disagreement {
  /** Identifies the disagreement, and stays the same when the files are edited. */
  key: string;
  problem: Warning;
  /** The manifest whose version it is about. */
  subject: FoundManifest;
  /** The manifest that should follow that version. */
  holder: FoundManifest;
  /** Reported only if the release causes it: an unmet range may refer to an older, published version on purpose. */
  mayBeMeant?: boolean;
  /** The edits that fix it. */
  fixes: { site: VersionSite; text: string }[];
}

const CHECK_FIX = 'Run release-wizard check --fix.';

/** Looks at the lock entries and the requirements of `some` of the manifests. */
export function findDisagreements(
  files: ProjectFiles,
  manifests: readonly FoundManifest[],
  some = manifests,
): Disagreement[] {
  const problemAt = (
    { path, start }: Pick<VersionSite, 'path' | 'start'>,
    code: WarningCode,
    says: string,
    fix: string,
  ): Warning => {
    const line = lineAt(files.peek(path), start);
    return { code, message: `${path}:${line} ${says}.`, fix, path, line };
  };
  const staleEntries = (
    sites: readonly VersionSite[],
    subject: FoundManifest,
    holder: FoundManifest,
  ): Disagreement[] => {
    const text = versionTextOf(subject);
    const version = text === undefined ? undefined : parseAny(text, subject.scheme);
    if (!version) return [];
    return sites.flatMap((site) => {
      const style = /^\$\{version:(pep440|gem)\}$/.exec(site.template ?? '')?.[1] ?? '';
      const expected = isStyle(style) ? styles[style](version) : version.text;
      if ((site.template && !style) || site.only || isSameVersion(site.text, expected)) return [];
      const says = `has "${site.text}" instead of "${expected}": ${subject.definition?.path} says ${version.text}`;
      const problem = problemAt(site, 'version-mismatch', says, CHECK_FIX);
      return { key: `entry ${site.path} ${subject.path}`, problem, subject, holder, fixes: [{ site, text: expected }] };
    });
  };

  const pins = groupBy(resolvePins(manifests, some), ({ from, to }) => `${from.path} ${to.path}`);
  const ofPin = (pin: IncomingPin, key: string): Disagreement[] => {
    const { from: holder, to: subject, sites, range, staleCopies = [] } = pin;
    if (pin.moves === 'lock') return staleEntries(sites, subject, holder);
    const [name, version = ''] = [subject.name ?? subject.path, versionTextOf(subject)];
    const copies = (range && !pin.updateCommand ? staleCopies : []).map((site): Disagreement => {
      const says = `has "${site.text}" for ${name}, and ${sites[0]?.path ?? holder.path} has "${range?.text}"`;
      const fixes = [{ site, text: range?.text ?? '' }];
      return {
        key: `copy ${site.path} ${key}`,
        problem: problemAt(site, 'version-mismatch', says, CHECK_FIX),
        subject,
        holder,
        fixes,
      };
    });
    if (pin.updateCommand || isMet(pin)) return copies;
    const to = range?.rewrite(version.replace(/\+.*/, ''));
    const fixes =
      range && to ? sites.map((site) => ({ site, text: (site.write ?? firstMoved)([{ from: range.text, to }]) })) : [];
    const written = range?.text ?? sites[0]?.text;
    const says = `requires ${name} ${written === undefined ? 'in a range that' : `"${written}", which`} leaves out ${version}`;
    const problem = problemAt(
      sites[0] ?? { path: holder.path, start: 0 },
      'unmet-requirement',
      says,
      to ? CHECK_FIX : 'Widen it by hand.',
    );
    return [{ key: `pin ${key}`, problem, subject, holder, fixes, mayBeMeant: !pin.isAlwaysLinked }, ...copies];
  };
  return [
    ...some.flatMap((manifest) => staleEntries(manifest.references ?? [], manifest, manifest)),
    ...[...pins].flatMap(([pair, group]) => group.flatMap((pin, index) => ofPin(pin, `${pair} ${index}`))),
  ];
}

/** Whether an existing disagreement should be reported. Examples and fixtures are often out of date. */
export function isFault({ mayBeMeant, holder, subject }: Disagreement, cwd: string): boolean {
  const isPlaceholder = PLACEHOLDER_VERSION.test(subject.definition?.text ?? '');
  return !mayBeMeant && !isPlaceholder && !isIgnoredManifest(holder, cwd) && !isIgnoredManifest(subject, cwd);
}
