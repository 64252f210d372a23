// What to do if a hook writes a changelog's new section, which the plan writes too.
import { withoutOurSection } from '../../changelog/hook-section';
import { outlineOf, sectionOf } from '../../changelog/outline';
import { writtenNotes } from '../../changelog/written-notes';
import { decode, decodeOrSkip, encode } from '../../formats/encoding';
import { editsOf } from '../../plan/plan';
import type { FileEdit } from '../../plan/step';
import { pluck, unique } from '../../support/collections';
import type { Content } from '../journal/journal';
import type { Run, StepContext } from '../step-runner';
import { bytesOf, readContent, writeContents } from './files';

const textOf = (content: Content): string => (content === null ? '' : (decodeOrSkip(bytesOf(content)) ?? ''));
const versionsOf = ({ journal }: Run): string[] => unique(pluck(journal.plan.releases, 'to'));

function tell({ progress }: Run, path: string, version: string): void {
  progress.notice(`A hook wrote the section of ${version} in ${path}, so that one is kept.`);
}

/** After a hook that follows the write: takes our section out of each file that now has two. */
export async function dropDoubledSections(context: StepContext): Promise<void> {
  const { repository, journal, index } = context;
  const edits = editsOf({ ...journal.plan, steps: journal.plan.steps.slice(0, index) });
  const usesChangeFiles = edits.some(({ after }) => after === null);
  for (const { path, encoding, before, after } of edits) {
    const content = readContent(repository, path);
    const found = textOf(content);
    if (after === null || content === null || found === after) continue;
    let text = found;
    for (const version of versionsOf(context)) {
      const isWritten = usesChangeFiles || writtenNotes({ path, encoding, text: before ?? '' }, version) !== undefined;
      const single = withoutOurSection({ path, encoding, text: after }, text, version, isWritten);
      if (single !== undefined) tell(context, path, version);
      text = single ?? text;
    }
    if (text !== found)
      await writeContents(repository, [
        { path, after: encode({ ...decode(bytesOf(content)), text }).toString('base64') },
      ]);
  }
}

/** Whether a hook before the write has added the section that this edit would add. Then the file is taken as it is. */
export function hasHooksSection(run: Run, { path, encoding, before, after }: FileEdit, current: Content): boolean {
  const has = (text: string | null, version: string): boolean =>
    sectionOf(outlineOf({ path, encoding, text: text ?? '' }), version)?.isPending === false;
  const version = versionsOf(run).find((own) => !has(before, own) && has(after, own) && has(textOf(current), own));
  if (version !== undefined) tell(run, path, version);
  return version !== undefined;
}
