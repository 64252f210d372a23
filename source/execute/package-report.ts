// What a run has packed and uploaded, as text.
import { count, listed, sizeText } from '../support/text';
import type { PackageReport, PackedContents } from './progress';

const MAX_SUMMARIES = 3;
const MAX_FILES = 40;

const nameOf = (report: PackageReport): string => `${report.package} ${report.version}`;

/** "oar 1.1.0: 12 files, 4.2 kB. Since 1.0.0, new: blade.js; gone: grip.js." */
function summaryOf(report: PackageReport, { files, size, since }: PackedContents): string {
  const changes = [
    ...(since?.added.length ? [`new: ${listed(since.added)}`] : []),
    ...(since?.removed.length ? [`gone: ${listed(since.removed)}`] : []),
  ];
  const comparison =
    since &&
    (changes.length > 0
      ? ` Since ${since.version}, ${changes.join('; ')}.`
      : ` The same file names as in ${since.version}.`);
  return `${nameOf(report)}: ${count(files.length, 'file')}, ${sizeText(size)}.${comparison ?? ''}`;
}

/** The summary, and a line for each file. Those that are new or gone come first, so a long list never hides them. */
export function contentLines(report: PackageReport, contents: PackedContents): string[] {
  const { added = [], removed = [] } = contents.since ?? {};
  const isNew = new Set(added);
  const rows = [
    ...removed.map((path) => `- ${path}`),
    ...added.map((path) => `+ ${path}`),
    ...contents.files.filter((path) => !isNew.has(path)).map((path) => `  ${path}`),
  ];
  const more = rows.length > MAX_FILES ? [`  and ${rows.length - MAX_FILES} more, which --json lists`] : [];
  return [summaryOf(report, contents), ...rows.slice(0, MAX_FILES), ...more];
}

/** For the end of a run. */
export function packageLines(reports: readonly PackageReport[]): string[] {
  const packed = reports.flatMap((report) => (report.contents ? [summaryOf(report, report.contents)] : []));
  const pending = reports.filter(({ state }) => state === 'staged' || state === 'unlisted').map(nameOf);
  return [
    ...packed.slice(0, MAX_SUMMARIES),
    ...(packed.length > MAX_SUMMARIES ? [`And ${count(packed.length - MAX_SUMMARIES, 'more package')}.`] : []),
    ...(pending.length > 0 ? [`Not available on the registry yet: ${listed(pending)}.`] : []),
  ];
}
