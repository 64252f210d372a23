// `status` for a CI job, and for its summary or a comment.
import { appendFileSync } from 'node:fs';
import { ESCAPES } from '../changelog/escape';
import type { ProjectStatus } from '../operations/status';
import { sentenceOf, warning, type Problem } from '../support/problem';
import { shortOid } from '../support/text';
import { annotation } from './annotations';
import type { Terminal } from './terminal';

/** GitHub drops a summary above 1 MB, and refuses a comment above 65,536 characters. */
const MAX_ROWS = 150;

const escaped = (text: string): string => ESCAPES.markdown(text.replace(/\s+/g, ' '));

function table(header: readonly string[], rows: readonly string[][]): string[] {
  const lineOf = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const shown = rows.slice(0, MAX_ROWS).map((cells) => cells.map((cell) => escaped(cell).replaceAll('|', '\\|')));
  const more = rows.length > MAX_ROWS ? [`And ${rows.length - MAX_ROWS} more.`] : [];
  return rows.length > 0 ? [[header, header.map(() => '---'), ...shown].map(lineOf).join('\n'), ...more] : [];
}

export function statusMarkdown({ packages, changes, problems, warnings }: ProjectStatus, since?: string): string {
  const versions = packages.flatMap(({ name, version, next, reason, isSelected }) =>
    next === null ? [] : [[name, version ?? '', next, isSelected ? reason : `${reason}; waiting for --changed or -p`]],
  );
  const rows = changes
    .filter(({ outcome }) => outcome !== 'shipped')
    .map(({ commit, path = '', subject, bump, outcome, why, ...change }) => [
      change.package ?? '',
      `${subject} (${commit === null ? path : shortOid(commit)})`,
      (outcome === 'counted' || outcome === 'waiting' ? bump : undefined) ?? outcome,
      why,
    ]);
  const list = (label: string, found: readonly Problem[]): string[] =>
    found.map((problem) => `**${label}:** ${escaped(sentenceOf(problem))}`);
  return [
    since === undefined ? '### Next versions' : `### Versions after a merge into ${escaped(since)}`,
    ...list('Error', problems),
    ...(versions.length > 0 ? table(['Package', 'Version', 'Next', 'Why'], versions) : ['Nothing to release.']),
    ...table(['Package', 'Change', 'Counts as', 'Why'], rows),
    ...list('Warning', warnings),
  ].join('\n\n');
}

/** Annotates the run, and adds to the job's summary. */
export function reportToGithub(terminal: Terminal, status: ProjectStatus, since?: string): void {
  const next = status.packages.flatMap(({ name, next }) => (next === null ? [] : `${name} ${next}`));
  // `say` would disarm these, as it does a runner's command in a commit's subject.
  const print = (line: string): void => terminal.text.verbatim(terminal.safe(line));
  if (next.length > 0) print(annotation('notice', warning('notice', `Next: ${next.join(', ')}`, '')));
  for (const found of status.warnings) print(annotation('warning', found));
  for (const problem of status.problems) print(annotation('error', problem));
  const file = terminal.io.env.GITHUB_STEP_SUMMARY;
  try {
    if (file) appendFileSync(file, `${terminal.safe(statusMarkdown(status, since))}\n`);
  } catch {
    terminal.remark(`GITHUB_STEP_SUMMARY names ${file}, which cannot be written.`);
  }
}
