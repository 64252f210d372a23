import type { Project } from '../project/project';
import { cacheFor } from '../support/collections';
import { ProblemError, type Problem } from '../support/problem';

const MAX_AT_ONCE = 6;

const answers = cacheFor<Promise<Problem[]>>();

export interface Question {
  /** Questions with the same key have the same answer. */
  key: string;
  ask: () => Promise<Problem[]>;
}

/** Asks a few at a time. The wizard plans again at every choice, so each answer is kept. */
export async function askServers({ repository }: Project, questions: readonly Question[]): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (let at = 0; at < questions.length; at += MAX_AT_ONCE) {
    const batch = questions
      .slice(at, at + MAX_AT_ONCE)
      .map(({ key, ask }) => answers(repository, key, () => ask().catch(asProblems)));
    problems.push(...(await Promise.all(batch)).flat());
    // Hundreds of packages must not each wait for a registry that is down.
    if (problems.some(({ code }) => code === 'registry-unreachable')) break;
  }
  return problems;
}

function asProblems(error: unknown): Problem[] {
  if (!(error instanceof ProblemError) || error.kind === 'cancelled') throw error;
  return [...error.problems];
}
