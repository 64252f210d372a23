import type { ReactElement } from 'react';
import { listed } from '../../support/text';
import { Frame } from '../components/Frame';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { Question } from '../overlays/Question';
import { bold, spaced } from '../rows/row';
import { progressRows } from '../rows/steps';

const REVERT_CHOICES = [
  { label: 'Make a commit that reverts it', request: { revert: true } },
  { label: 'Delete its tag, here and on the remote', request: { deleteTag: true } },
  { label: 'Do both', request: { revert: true, deleteTag: true } },
];

/** An unfinished release: first the choice between resume and undo, then what that will do. */
export function Recover(): ReactElement | null {
  const { unfinished, progress, proposal, propose, recover, back, cancel } = useRelease();
  const { rows } = useSize();
  const state = progress ?? unfinished;
  if (!state) return null;
  const tags = listed(state.plan.releases.map(({ tag }) => tag));
  const what = tags ? `release of ${tags}` : 'last run';

  if (!proposal) {
    const menu = [
      { label: 'Finish the release', run: () => propose({ action: 'resume' }) },
      { label: 'Undo the release', run: () => propose({ action: 'undo' }) },
      { label: 'Leave it for now', run: cancel },
    ];
    const steps = progressRows(state, Math.max(1, rows - menu.length - 3));
    return <Frame rows={[[bold(`The ${what} is unfinished.`)], ...spaced(steps)]} menu={menu} />;
  }

  const { actions, blocker, request, remains = [] } = proposal;
  return actions.length > 0 ? (
    <Question
      title={`To ${request.action} the ${what}:`}
      details={[...actions, ...remains]}
      items={[{ label: 'Go ahead', run: () => recover(request) }]}
      onBack={back}
    />
  ) : (
    <Question
      title={`${tags} cannot simply be taken back.`}
      details={[blocker?.problem.message ?? '']}
      items={REVERT_CHOICES.map((own) => ({
        label: own.label,
        run: () => propose({ action: 'undo', ...own.request }),
      }))}
      onBack={back}
      isRisky
    />
  );
}
