// The recipes in docs/ci.md, as data.
import { parse } from 'yaml';
import { codeBlocks } from '../support/manual';

const blocks = codeBlocks('docs/ci.md', 'yaml');
const NPM_STEPS = /^ +# npm\n[^]*?(?=^ +# Release)/m;

export const workflows = blocks.filter((text) => text.startsWith('name:'));
export const gitLabJobs = blocks.filter((text) => text.includes('script:'));
/** The steps that install and build, by tool. */
export const toolSteps: Record<string, string> = Object.fromEntries(
  [NPM_STEPS.exec(workflows[0])[0].replace(/^ {6}/gm, ''), ...blocks.filter((text) => text.startsWith('# '))].map(
    (text) => [/^# (.*)/.exec(text)[1], text],
  ),
);
export const otherBlocks = blocks.filter(
  (text) => ![...workflows, ...gitLabJobs, ...Object.values(toolSteps)].includes(text),
);

export const withTool = (workflow: string, tool: string) =>
  workflow.replace(NPM_STEPS, () => toolSteps[tool].replace(/^(?=.)/gm, '      '));

export const commandsOf = (steps: string): string[] => parse(steps).flatMap(({ run }) => run ?? []);
