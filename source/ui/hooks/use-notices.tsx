// Shows problems and warnings, and returns the keys that fix them.
import { problemKey } from '../../store/choices';
import type { Choices } from '../../store/state';
import { unique } from '../../support/collections';
import type { Problem } from '../../support/problem';
import { capitalized } from '../../support/text';
import type { Keymap } from '../keymap';
import { Question } from '../overlays/Question';
import { Reader } from '../overlays/Reader';
import { diffLines, drawDiffLine } from '../rows/diff';
import { ACTION_KEYS, keyedActions, noticeRows, type KeyedAction } from '../rows/notices';
import { BLANK, bold, dim, limited, spaced, type Row } from '../rows/row';
import { useRelease } from './use-release';
import { useSize } from './use-size';
import { useView } from './use-view';

interface Notices {
  /** With a blank row above, or none at all. */
  rows: Row[];
  /** The keys that fix the problems. They belong at the start of the footer. */
  keys: Keymap;
}

/** `height` is for the notices themselves. */
export function useNotices(problems: readonly Problem[], warnings: readonly Problem[], height: number): Notices {
  const { choose, detect, proposeSync, uncommittedEdits } = useRelease();
  const { open } = useView();
  const { columns } = useSize();
  const all = [...problems, ...warnings];
  const rowsOf = (notice: Problem, width: number): Row[] => noticeRows(notice, !problems.includes(notice), width);

  const ask = (title: string, details: string[], label: string, change: (choices: Choices) => Partial<Choices>): void =>
    open(<Question title={title} details={details} items={[{ label, run: () => choose(change).then(detect) }]} />);
  const actions: Record<KeyedAction, () => unknown> = {
    async 'show-diff'() {
      const edits = await uncommittedEdits();
      const lines = edits?.flatMap((edit) => [edit.path, ...diffLines(edit)]);
      if (!lines) return;
      const draw = (line: (typeof lines)[number], width: number): Row[] =>
        typeof line === 'string' ? [[bold(line)]] : drawDiffLine(line, width);
      open(<Reader title="Uncommitted changes" lines={lines} draw={draw} />);
    },
    'leave-dirty-out': () =>
      ask(
        'Leave the uncommitted changes out of the release?',
        [
          'They stay in your files as they are, staged or not. If one cannot be kept out of the commit, a warning says so.',
        ],
        'Leave them out',
        () => ({ allowDirty: true }),
      ),
    'no-push': () =>
      ask(
        'Release without pushing?',
        ['The commit and the tag stay here, for you to push later.'],
        'Do not push',
        (own) => ({
          switchedOff: unique([...own.switchedOff, 'push']),
        }),
      ),
    force() {
      const passed = problems.filter((problem) => keyedActions(problem).includes('force'));
      const details = [
        ...passed.map(({ message }) => message),
        'Every other check still applies, and no push is forced.',
      ];
      ask('Release in spite of this?', details, 'Let it pass', ({ forced = [] }) => ({
        forced: [...forced, ...passed.map(problemKey)],
      }));
    },
    pull: () => proposeSync('pull'),
    'fetch-tags': () => proposeSync('fetch-tags'),
  };

  const shown: Row[] = [];
  for (const notice of all) if (shown.length <= height) shown.push(...rowsOf(notice, columns));
  const isCut = shown.length > height;
  const more = [dim(`  … press w to read ${all.length > 1 ? `all ${all.length}` : 'all of it'}`)];
  return {
    rows: spaced(limited(shown, height, more)),
    keys: [
      ...unique(all.flatMap(keyedActions)).map((action) => {
        const { key, hint, help } = ACTION_KEYS[action];
        return { keys: [key], hint, help: capitalized(help), run: actions[action] };
      }),
      {
        keys: ['r'],
        hint: problems.length > 0 ? 'check again' : undefined,
        help: 'Read the repository again. Your choices stay',
        run: detect,
      },
      all.length > 0 && {
        keys: ['w'],
        hint: isCut && height < 2 ? 'warnings' : undefined,
        help: 'Read all problems and warnings',
        run: () =>
          open(
            <Reader title="Problems and warnings" lines={all} draw={(own, width) => [...rowsOf(own, width), BLANK]} />,
          ),
      },
    ],
  };
}
