import { readNotes } from '../operations/notes';
import { exitCodes } from '../support/problem';
import { releaseOptions, type BumpFlags, type Handler } from './handler';

export const notes: Handler<BumpFlags> = async (flags, [version], terminal) => {
  const releases = await readNotes(releaseOptions(flags, version));
  const sections = releases.map((release) =>
    releases.length > 1 ? `## ${release.tag}\n\n${release.notes}`.trim() : release.notes,
  );
  if (releases.length === 0) terminal.remark('There is nothing to release, so there are no notes.');
  if (/^v?\d/.test(version ?? '') && releases.some(({ isReleased }) => !isReleased))
    terminal.remark(`${version} has not been released, so these are the notes that it would get.`);
  if (flags.json) terminal.json({ releases });
  else if (sections.some(Boolean)) terminal.stdout.line(terminal.safe(sections.join('\n\n')));
  return exitCodes.done;
};
