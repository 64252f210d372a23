// Presses random keys in the wizard, and checks what must hold whatever the user does.
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { expect } from 'vitest';
import { editsOf, stepsOf, type Plan } from '../../source/plan/plan';
import { boatyard } from '../support/monorepo';
import { lantern, type Repo } from '../support/repo';
import { KEYS } from '../support/terminal';
import { open } from '../support/wizard';

const { enter, escape, up, down, left, right, home, end, tab, pageUp, pageDown, backspace, ctrlU } = KEYS;
const ALL_KEYS = [
  ...[enter, enter, enter, enter, ' ', ' ', ' ', down, down, down, right, right, escape, escape],
  ...[up, left, home, end, tab, pageUp, pageDown, backspace, ctrlU, '\n', '修复🙂', '3.1.0'],
  ...'aaccdeeflmnnorrtuvw/?25',
];
const SIZES = [
  [80, 24],
  [140, 45],
  [40, 12],
  [60, 16],
  [120, 20],
  [24, 8],
];
const WIDE = `fix: ${'修复了一个很严重的问题 👨‍👩‍👧 '.repeat(6)}`;

/** Publishing is off, so that no key can reach a registry. */
const CONFIG = { publishing: false };

const PROJECTS: (() => { repo: Repo; remote?: Repo })[] = [
  () => {
    const repo = lantern({ 'CHANGELOG.md': '# Changelog\n', 'README.md': 'Get lantern 1.4.2\n', VERSION: '1.4.2\n' })
      .commit(WIDE)
      .commit('Rework it\n\n* fix: one\n* feat: two\n\nBREAKING CHANGE: \x1b[2Jall\tof it');
    return { repo, remote: repo.addRemote() };
  },
  () => ({
    repo: boatyard().commit('feat!: row faster', { 'packages/oar/a.js': '' }).commit(WIDE, { 'keel/a.rs': '' }),
  }),
  () => {
    const repo = lantern({ 'CHANGELOG.md': '# Changelog\n\n## Unreleased\n\n### Added\n\n- One\n- 两个\n' });
    const remote = repo.addRemote();
    remote.clone().commit('fix: theirs').tag('v1.4.3').git('push', '--follow-tags');
    repo.write({ 'dimmer.js': `${WIDE}\n` });
    return { repo, remote };
  },
];

/** mulberry32 */
function randomFrom(seed: number) {
  return <T>(items: readonly T[]): T => {
    let bits = (seed += 0x6d2b79f5);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return items[((bits ^ (bits >>> 14)) >>> 0) % items.length];
  };
}

/** Gives whether the session ended in a release. */
export async function pressRandomKeys(seed: number, count: number) {
  const pick = randomFrom(seed);
  const { repo, remote } = PROJECTS[seed % PROJECTS.length]();
  const [columns, rows] = SIZES[Math.floor(seed / PROJECTS.length) % SIZES.length];
  const { store, app, press, settle, resize, frame, close } = open(
    repo,
    { config: CONFIG },
    async (text) => `${text}\n- more`,
  );
  await resize(columns, rows);
  const firstFrame = app.frames.length - 1;
  const pressed: string[] = [];
  const label = () => `seed ${seed} at ${columns}×${rows} after ${JSON.stringify(pressed)}\n${frame()}`;
  let untouched = repo.snapshot();
  let shown: { plan: Plan; frame: string };

  const step = async (key: string) => {
    await settle();
    const { screen, checked, sync } = store.getState();
    // Reading the whole repository at every key would be slow, and a write stays until it is looked for.
    if (key === enter && (sync || screen === 'confirm')) expect(repo.snapshot(), label()).toEqual(untouched);
    shown = screen === 'confirm' ? { plan: checked?.plan, frame: frame() } : undefined;
    pressed.push(key);
    await press(key);
    await settle();
    if (sync && !store.getState().sync) untouched = repo.snapshot();
    expect(store.getState().failure?.map(({ code }) => code) ?? [], label()).not.toContain('system-error');
  };
  const isOver = () => store.getState().screen === 'execute' || store.getState().isClosed;
  while (pressed.length < count && !isOver()) {
    const key = pick(ALL_KEYS);
    // Otherwise most sessions would end after a few keys.
    await step(key === enter && /enter (release|propose)/.test(frame()) ? escape : key);
  }
  for (const key of [escape, escape, 'l', enter, 'u', enter, enter, enter, enter, enter])
    if (!isOver()) await step(key);

  for (const lines of app.frames.slice(firstFrame).map((own) => stripVTControlCharacters(own).split('\n'))) {
    const where = `${label()}\nin the frame\n${lines.join('\n')}`;
    expect(lines.join(' '), where).not.toMatch(/pass\s+--/i);
    expect(lines.length, where).toBeLessThan(rows);
    expect(
      lines.filter((line) => stringWidth(line) > columns),
      where,
    ).toEqual([]);
  }
  const { outcome } = store.getState();
  const isReleased = outcome?.status === 'released';
  if (isReleased) expectMade(repo, remote, shown, untouched.refs, label());
  else expect(repo.snapshot(), label()).toEqual(untouched);
  close();
  return isReleased;
}

/** Git judges whether the files, the commit, the tags and the push are those of the plan that Confirm showed. */
function expectMade(
  repo: Repo,
  remote: Repo,
  { plan, frame }: { plan: Plan; frame: string },
  refs: string,
  label: string,
) {
  const [first, second] = plan.releases;
  expect(frame, label).toMatch(second ? /Release/ : `Release ${first.package} ${first.to}`.slice(0, 20));
  for (const { path, after } of editsOf(plan)) expect(repo.read(path), label).toBe(after);
  const [commit] = stepsOf(plan, 'commit');
  if (commit) {
    expect(repo.git('log', '-1', '--format=%B'), label).toBe(commit.message.trimEnd());
    expect(repo.changed(), label).toEqual(
      editsOf(plan)
        .map(({ path }) => path)
        .sort(),
    );
  } else expect(repo.head(), label).toBe(plan.start.commit);
  const tags = stepsOf(plan, 'tag').flatMap((step) => step.tags);
  const made = repo.tags().filter((name) => !refs.includes(`refs/tags/${name} `));
  expect(made, label).toEqual(tags.map(({ name }) => name).sort());
  for (const { name, message } of tags.filter((tag) => tag.message))
    expect(repo.git('tag', '--list', '--format=%(contents)', name), label).toBe(message.trimEnd());
  const isPushed = stepsOf(plan, 'push').length > 0;
  if (remote)
    expect(
      remote.tags().filter((name) => made.includes(name)),
      label,
    ).toEqual(isPushed ? made : []);
}
