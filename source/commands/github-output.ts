import { appendFileSync } from 'node:fs';
import type { Outcome } from '../operations/outcome';
import type { Terminal } from './terminal';

/** Sets the step outputs of a GitHub Actions job. With several packages, `version` and `tag` are the first one's. */
export function writeGithubOutput(terminal: Terminal, { status, plan, pullRequest }: Outcome): void {
  const file = terminal.io.env.GITHUB_OUTPUT;
  if (!file) return;
  const releases = (['released', 'proposed', 'planned'].includes(status) ? plan?.releases : undefined) ?? [];
  const all = JSON.stringify(releases.map(({ package: name, to, tag }) => ({ package: name, version: to, tag })));
  try {
    appendFileSync(
      file,
      `released=${status === 'released'}\nversion=${releases[0]?.to ?? ''}\ntag=${releases[0]?.tag ?? ''}\nreleases=${all}\n${pullRequest?.number ? `pull-request=${pullRequest.number}\n` : ''}`,
    );
  } catch {
    terminal.remark(`GITHUB_OUTPUT names ${file}, which cannot be written.`);
  }
}
