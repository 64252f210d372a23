import type { PublishStep } from '../../../plan/step';
import type { Project } from '../../../project/project';
import type { Problem, Warning } from '../../../support/problem';
import type { Listing } from '../registries/listing';

/** Only what is certain to fail is refused. The rest is a warning. */
export type Finding = { isCertain: true; problem: Problem } | { isCertain: false; problem: Warning };

export const certain = (problem: Problem): Finding[] => [{ isCertain: true, problem }];

export const certainIf = (isCertain: boolean, problem: Warning): Finding[] => [{ isCertain, problem }];

export interface Findings {
  problems: Problem[];
  warnings: Warning[];
}

export function splitFindings(findings: readonly Finding[]): Findings {
  return {
    problems: findings.flatMap((found) => (found.isCertain ? found.problem : [])),
    warnings: findings.flatMap((found) => (found.isCertain ? [] : found.problem)),
  };
}

/** One package that is to be published, and what its registry has of it. */
export interface Subject {
  project: Project;
  step: PublishStep;
  listing?: Listing;
  isForced?: boolean;
  signal?: AbortSignal;
}
