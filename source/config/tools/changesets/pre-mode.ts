import { lineEnding } from '../../../formats/span';
import { literal } from '../../../support/placeholders';
import { asStrings, type PreMode, type ToolFolder } from '../translator';

const PRE_FILE = '.changeset/pre.json';

export async function readPreMode(folder: ToolFolder): Promise<PreMode | undefined> {
  const { tag, mode, changesets } = await folder.data(PRE_FILE);
  if (typeof tag !== 'string') return undefined;
  return {
    path: PRE_FILE,
    label: literal(tag),
    isExiting: mode === 'exit',
    used: Array.isArray(changesets) ? asStrings(changesets) : undefined,
    withUsed: (text, ids) =>
      text.replace(/("changesets"\s*:\s*\[)[^\]]*/, (_, start: string) =>
        [start, ids.map((id) => `    ${JSON.stringify(id)}`).join(`,${lineEnding(text)}`), '  '].join(lineEnding(text)),
      ),
    cause: 'Changesets is in pre mode',
    fix: 'Run changeset pre exit first',
  };
}
