import type { Project } from '../project/project';
import { cacheFor } from '../support/collections';
import { assertRecoverable, type Problem } from '../support/problem';

const MAX_AT_ONCE = 6;
/** Progress is first reported after this long, and then at this interval. */
const PROGRESS_MS = 2000;

const answers = cacheFor<Promise<Problem[]>>();

export interface Question {
  /** Questions with the same key have the same answer. */
  key: string;
  ask: () => Promise<Problem[]>;
}

/** Asks a few at a time. The wizard plans again at every choice, so each answer is kept. */
export async function askServers(
  { repository }: Project,
  questions: readonly Question[],
  onProgress?: (answered: number) => void,
): Promise<Problem[]> {
  const found: Problem[][] = [];
  let [next, answered, toldAt] = [0, 0, Date.now()];
  const askInTurn = async (): Promise<void> => {
    for (let index = next++, question = questions[index]; question; index = next++, question = questions[index]) {
      const { key, ask } = question;
      const problems = (found[index] = await answers(repository, key, () => ask().catch(asProblems)));
      // Hundreds of packages must not each wait for a registry that is down.
      if (problems.some(({ code }) => code === 'registry-unreachable')) next = questions.length;
      if (++answered === questions.length || Date.now() - toldAt < PROGRESS_MS) continue;
      toldAt = Date.now();
      onProgress?.(answered);
    }
  };
  await Promise.all(Array.from({ length: MAX_AT_ONCE }, askInTurn));
  return found.flat();
}

function asProblems(error: unknown): Problem[] {
  assertRecoverable(error);
  return [...error.problems];
}
