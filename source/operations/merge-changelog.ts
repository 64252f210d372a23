// Joins the files of a changelog that has one for each version.
import { TITLES } from '../changelog/changelog';
import { markupOf } from '../changelog/headings';
import { withSections } from '../changelog/join';
import { isSplit } from '../config/changelog-path';
import type { ReleaseOptions } from '../plan/context';
import { EditBuilder } from '../plan/edit-builder';
import { selectPackages } from '../plan/select-packages';
import { openProject } from '../project/detect-project';
import { splitChangelog } from '../project/split-changelog';
import { joinPath } from '../support/paths';
import { refusal, usageError } from '../support/problem';
import { listed } from '../support/text';
import { writingTask, type Task } from './apply';

/** The paths start from each package's folder. */
export interface MergeOptions extends ReleaseOptions {
  from?: string;
  output?: string;
  header?: string;
}

const USUAL_FILES = '.changes/v${version}.md';

export async function planMerge(options: MergeOptions): Promise<Task> {
  const { from, output = 'CHANGELOG.md', header } = options;
  if (from !== undefined && !isSplit(from))
    throw usageError('bad-usage', `--from ${from} has no \${version}.`, `Use single quotes: --from '${USUAL_FILES}'.`);
  const project = await openProject(options);
  const { files } = project;
  const found = selectPackages(project, options.packages).map((pkg) => {
    const { dir, settingsDir, settings } = pkg;
    const isConfigured = from === undefined && isSplit(settings.changelog);
    const template = isConfigured
      ? joinPath(settingsDir, String(settings.changelog))
      : joinPath(dir, from ?? USUAL_FILES);
    return { pkg, template, sections: splitChangelog(project, pkg, template).split?.sections ?? [] };
  });
  if (found.every(({ sections }) => sections.length === 0)) {
    const message = `No tracked file matches ${listed(found.map(({ template }) => template))}.`;
    throw refusal('no-match', message, 'Commit the files, or name them with --from.');
  }

  const draft = new EditBuilder(files, () => false);
  for (const { pkg, sections, template } of found.filter((each) => each.sections.length > 0)) {
    const [isRst, isRstOutput] = [template, output].map(
      (path) => markupOf({ path, text: '', encoding: 'utf-8' }) === 'rst',
    );
    if (isRst !== isRstOutput)
      throw usageError(
        'bad-usage',
        `${template} and ${output} are not in the same markup.`,
        'Choose another --output.',
      );
    const top =
      header === undefined ? TITLES[isRst ? 'rst' : 'markdown'] : files.readAny(joinPath(pkg.dir, header))?.text;
    if (top === undefined)
      throw usageError('bad-usage', `There is no file ${joinPath(pkg.dir, header ?? '')}.`, 'Correct --header.');
    const path = files.locate(joinPath(pkg.dir, output));
    draft.rewrite(path, "the versions' files", (text) =>
      withSections({ path, text: text || top, encoding: 'utf-8' }, sections, pkg.scheme),
    );
  }
  return writingTask(project, draft.edits());
}
