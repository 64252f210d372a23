// Whether a packed archive is a package that people can use.
import type { PublishStep } from '../../../plan/step';
import { warning } from '../../../support/problem';
import { listed } from '../../../support/text';
import { certainIf, type Finding } from '../checks/finding';
import type { Archive } from './archive';
import { isPacked, npmEntryPoints, packedManifest, wheelEntryPoints, type EntryPoint } from './entry-points';

export interface Packed {
  step: Pick<PublishStep, 'package' | 'version' | 'manifest' | 'prebuilt' | 'build'>;
  archive: Archive;
  /** The last published version. */
  last?: Archive;
  /** Whether a path of the package exists in the work tree. */
  isOnDisk: (path: string) => boolean;
}

/** What the tools pack whatever else there is. */
const METADATA = /^(package\.json|(readme|licen[cs]e|changelog|changes|history|notice)[^/]*|[^/]+\.dist-info\/.*)$/i;

const holdsCode = (archive: Archive): boolean => [...archive.keys()].some((path) => !METADATA.test(path));

export function verifyContents({ step, archive, last, isOnDisk }: Packed): Finding[] {
  const entriesOf = (of: Archive): EntryPoint[] =>
    step.build ? wheelEntryPoints(of, step.package) : npmEntryPoints(packedManifest(of));
  const manifest = packedManifest(archive);
  const isUnbuilt = (path: string): boolean =>
    step.prebuilt?.some((folder) => `/${folder}`.endsWith(`/${path.split('/')[0]}`)) ?? false;
  const lackedBefore = new Set(
    last ? entriesOf(last).flatMap((entry) => (isPacked(entry, last) ? [] : entry.path)) : [],
  );
  // Many packages have always named a file that they do not have, and work.
  const isOldFlaw = ({ path }: EntryPoint): boolean =>
    lackedBefore.has(path) && (holdsCode(archive) || !isUnbuilt(path));
  const isLost = (entry: EntryPoint): boolean =>
    isOnDisk(entry.path) || isUnbuilt(entry.path) || (last !== undefined && isPacked(entry, last));
  // `npm init` writes this, whatever the package holds.
  const isLeftover = (entry: EntryPoint): boolean =>
    entry.field === 'main' && entry.path === 'index.js' && !isLost(entry);
  // Node falls back on index.js, and a package of commands is not imported.
  const mayWork = (entry: EntryPoint): boolean =>
    entry.field === 'main' &&
    (archive.has('index.js') || manifest.get('bin').exists) &&
    !(last && isPacked(entry, last));
  const buildsOnInstall =
    archive.has('binding.gyp') ||
    ['preinstall', 'install', 'postinstall'].some((script) => manifest.get('scripts', script).exists);
  const isFatal = (entry: EntryPoint): boolean =>
    !(buildsOnInstall && !(last && isPacked(entry, last))) &&
    !isLeftover(entry) &&
    !mayWork(entry) &&
    (entry.need === 'whole' || (entry.need === 'part' && (last !== undefined || isLost(entry))));

  const missing = entriesOf(archive).filter(
    (entry) => !isPacked(entry, archive) && !isOldFlaw(entry) && !(isLeftover(entry) && holdsCode(archive)),
  );
  const name = `${step.package} ${step.version}`;
  const finding = (isCertain: boolean, message: string, fix: string): Finding[] =>
    certainIf(isCertain, warning('entry-not-packed', message, fix, { path: step.manifest }));
  const build = 'Build it before the release, or in a prepack script.';
  if (missing.length > 0) {
    const fatal = missing.filter(isFatal);
    const shown = fatal.length > 0 ? fatal : missing;
    const names = listed(shown.map(({ field, path }) => `${path} ("${field}")`));
    const fix = shown.some(({ path }) => isOnDisk(path))
      ? 'Add that to "files", or take it out of the ignore file.'
      : shown.some(isLost) && !step.build
        ? build
        : 'Correct the manifest, or add what it names.';
    return finding(fatal.length > 0, `${name} would be published without ${names}, which its manifest names.`, fix);
  }
  const unbuilt = manifest.get('files').values.filter((entry) => isUnbuilt(entry.replace(/^\.?\//, '')));
  const hadCode = last && holdsCode(last);
  if (holdsCode(archive) || (unbuilt.length === 0 && !hadCode)) return [];
  return unbuilt.length > 0
    ? finding(
        hadCode !== false,
        `${name} would be published without ${listed(unbuilt)}, and with no code at all.`,
        build,
      )
    : finding(false, `${name} holds no code, unlike its last version.`, 'Check what its manifest includes.');
}
