import { Box, Text } from 'ink';
import type { ReactElement, ReactNode } from 'react';
import type { Screen } from '../../store/state';
import { projectLine } from '../../store/summary';
import { useRelease } from '../hooks/use-release';
import { useSize } from '../hooks/use-size';
import { Line } from './Line';

const STAGES = ['Detect', 'Bump', 'Preview', 'Confirm', 'Release'];
const STAGE_OF: Record<Screen, number> = {
  detect: 0,
  recover: 0,
  packages: 1,
  bump: 1,
  preview: 2,
  confirm: 3,
  execute: 4,
};
const FULL_HEADER_COLUMNS = 72;

interface Props {
  /** The keys that work here, the most important first: the rest go when the terminal is narrow. */
  readonly keys: readonly (string | false)[];
  readonly children: ReactNode;
}

/** What every screen has: where we are, what was detected, and the keys. */
export function Frame({ keys, children }: Props): ReactElement {
  const { screen, situation, choices, isClosed, outcome } = useRelease();
  const { columns } = useSize();
  const stage = outcome?.status === 'released' ? STAGES.length : STAGE_OF[screen];
  const hints = keys.filter(Boolean).filter((_, index, all) => all.slice(0, index + 1).join(' · ').length <= columns);
  return (
    <Box flexDirection="column" width={columns}>
      <Line>
        <Text bold>release-wizard</Text>
        {'   '}
        {columns < FULL_HEADER_COLUMNS ? (
          <Text color="cyan">{`${STAGES[STAGE_OF[screen]]} ${STAGE_OF[screen] + 1}/${STAGES.length}`}</Text>
        ) : (
          <Stages current={stage} />
        )}
      </Line>
      {situation && screen !== 'detect' && (
        <Box marginTop={1}>
          <Line dimColor>{projectLine(situation, Object.keys(choices.bumps))}</Line>
        </Box>
      )}
      <Box flexDirection="column" marginTop={1}>
        {children}
      </Box>
      {!isClosed && (
        <Box marginTop={1}>
          <Line dimColor>{hints.join(' · ')}</Line>
        </Box>
      )}
    </Box>
  );
}

function Stages({ current }: { readonly current: number }): ReactElement[] {
  return STAGES.map((name, index) => (
    <Text key={name}>
      {index > 0 && <Text dimColor> › </Text>}
      {index < current && <Text color="green">✔ {name}</Text>}
      {index === current && (
        <Text color="cyan" bold>
          ● {name}
        </Text>
      )}
      {index > current && <Text dimColor>{name}</Text>}
    </Text>
  ));
}
