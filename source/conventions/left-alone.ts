// Lines that hold the version and that no rule bumps: which of them to warn about, and how to bump one on request.
import type { Site } from '../project/project';
import { isEditorSetting, isIgnoredPath, isProse, listsDependencies } from '../support/path-kind';
import type { Past } from './past';
import { alike } from './slots';
import { followsVersion, isOwnVersion, type VersionLine } from './tracking-lines';

const OFFERS =
  /\b(get|download|install|(latest|current|stable)( release| version)?( is)?)\W{1,5}v?$|^\W*version\W{1,5}v?$/i;
const HEADING_OR_EXAMPLE = /^(#|=+ )|\be\.g\.|\bexample\b(?!\.)/i;

/**
 * Whether to warn about a line that is left alone: it names the package, or declares a version. Headings are skipped,
 * and so are lines that had this version before it was released.
 */
export function isWorthReporting(line: VersionLine, past: Past): boolean {
  const {
    file: { path },
    slot,
    timeline,
    namesPackage,
    isAmongOthers,
  } = line;
  const { last, project } = past;
  // A line that followed the version once and was then forgotten has an earlier one.
  const isRecent = slot.text === last.version.text || followsVersion(line, past) !== undefined;
  if (slot.parts || !isRecent || past.isForeign(path)) return false;
  if (isIgnoredPath(path, project.cwd) || listsDependencies(path) || isEditorSetting(path)) return false;
  const wasThere = alike(timeline[0]?.before ?? [], slot).some(({ text }) => text === slot.text);
  if (wasThere && !namesPackage && slot.text === last.version.text) return false;
  if (isProse(path)) return (namesPackage || OFFERS.test(slot.lead)) && !HEADING_OR_EXAMPLE.test(slot.lead);
  return namesPackage || (!isAmongOthers && isOwnVersion(slot));
}

/**
 * The site to edit if the user chooses to bump a line that was left alone. A line that was once bumped as `1.4` keeps
 * that form.
 */
export function siteIfTakenIn(line: VersionLine, past: Past): Site {
  const { start, end, text } = line.slot;
  const template = followsVersion(line, past)?.effect.sites?.[0]?.template ?? '${version}';
  return { path: line.file.path, start, end, text, reason: '', template, postRelease: false };
}
