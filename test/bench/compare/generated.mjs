// Picks the traits of the generated repositories, and the command lines to run in them.
import { createHash } from 'node:crypto';
import { writeHistory } from './history.mjs';
import { PROJECTS } from './projects.mjs';
import { BYSTANDERS, CHANGE_FILES, CHANGELOGS, CONFIGS, JOBS, TOOLS, WORK } from './traits.mjs';

/** For each trait: how often it is just the first value, and the values to pick from otherwise. N is the major. */
const TRAITS = {
  project: [0, Object.keys(PROJECTS)],
  major: [0.5, ['1', '0']],
  tags: [0.5, ['annotated', 'lightweight', 'bare']],
  state: [0.45, ['released', 'pre-release', 'untagged', 'development', 'never-released']],
  branch: [0.55, ['main', 'N.x', 'release/N.3', 'release/2026.03', 'release/spring', 'next', 'feature/timer']],
  shape: [0.45, ['linear', 'merge', 'hotfix-merged', 'hotfix-apart', 'revert']],
  work: [0, Object.keys(WORK)],
  changelog: [0.1, Object.keys(CHANGELOGS)],
  changes: [0.7, Object.keys(CHANGE_FILES)],
  tool: [0.65, Object.keys(TOOLS)],
  config: [0.6, Object.keys(CONFIGS)],
  bystander: [0.55, Object.keys(BYSTANDERS)],
  job: [0.7, Object.keys(JOBS)],
  remote: [0.3, ['none', 'bare']],
};

/** Combinations in which a release has differed from the one before, and which chance would seldom pick. */
const KNOWN = [
  { bystander: 'lagging-example' },
  { bystander: 'own-app-version' },
  { state: 'untagged', config: 'post-release', work: 'feature' },
  { branch: 'release/2026.03', config: 'branches' },
  { project: 'npm-independent', changes: 'config-only', work: 'plain' },
  { tool: 'abandoned', config: 'message', work: 'feature' },
];

const mapTraits = (pick) => Object.fromEntries(Object.entries(TRAITS).map(([name, rule]) => [name, pick(name, rule)]));
const USUAL = mapTraits((_, [, values]) => values[0]);

/** Each trait has a draw of its own, so a new trait leaves the others as they were. */
const draw = (seed) =>
  mapTraits((name, [usual, values]) => {
    const bytes = createHash('sha256').update(`${seed} ${name}`).digest();
    return bytes[0] / 256 < usual ? values[0] : values[bytes.readUInt32BE(1) % values.length];
  });

export function generatedCases(count) {
  return Array.from({ length: count }, (_, seed) => {
    const traits = seed < KNOWN.length ? { ...USUAL, ...KNOWN[seed] } : draw(seed);
    const { project, ...others } = traits;
    const unusual = Object.entries(others).filter(([name, value]) => value !== USUAL[name]);
    const push = traits.remote === 'bare' ? '' : ' --no-push';
    const releases = [
      '--yes',
      'patch --yes',
      ...(PROJECTS[project].isWorkspace ? ['--changed --yes'] : []),
      ...(traits.state === 'pre-release' || seed % 5 === 0 ? ['prerelease --preid rc --yes'] : []),
    ];
    return {
      name: [`seed-${String(seed).padStart(3, '0')}`, project, ...unusual.map((pair) => pair.join('='))].join(' '),
      commands: ['show --next', 'check', 'notes', ...releases.map((command) => command + push)],
      create: (sandbox, home) => writeHistory(sandbox, home, traits),
    };
  });
}
