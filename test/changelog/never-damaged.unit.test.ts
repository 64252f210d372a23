// Random lives of a project. Sections are cut out of the text here with one pattern, and not by the program's own reader.
import { expect, test } from 'vitest';
import { randomOf } from '../changes/random-history';
import { manifest, Story } from '../support/story';

const SEEDS = Number(process.env.CHANGELOG_SEEDS ?? 30);
const U = 'https://example.com/yard/skiff';

interface Form {
  path: string;
  top: string;
  heading: (version: string) => string;
  unreleased?: string;
  /** What stands above an entry. */
  title?: string;
  end?: string;
  isOldestFirst?: boolean;
}

const underlined = (title: string) => `${title}\n${'-'.repeat(title.length)}`;
const FORMS: Form[] = [
  {
    path: 'CHANGELOG.md',
    top: '# Changelog\n\n',
    heading: (version) => `## [${version}] - 2026-01-05`,
    unreleased: '## [Unreleased]',
    title: '### Fixed\n\n',
    end: `\n[unreleased]: ${U}/compare/v1.0.1...HEAD\n[1.0.1]: ${U}/compare/v1.0.0...v1.0.1\n`,
  },
  {
    path: 'CHANGELOG.md',
    top: '',
    heading: (version) => `## [${version}](${U}/compare/v0.9.0...v${version}) (2026-01-05)`,
    title: '### Bug Fixes\n\n',
  },
  { path: 'CHANGELOG.md', top: '', heading: (version) => `# ${version}` },
  { path: 'NEWS.md', top: '# News\n\n', heading: (version) => `## v${version}`, isOldestFirst: true },
  {
    path: 'CHANGES.rst',
    top: 'Changes\n=======\n\n',
    heading: (version) => underlined(`${version} (2026-01-05)`),
    unreleased: underlined('Unreleased'),
  },
  { path: 'HISTORY.txt', top: '', heading: (version) => `${version} (2026-01-05)` },
];
const BUMPS = ['auto', 'auto', 'patch', 'minor', 'major', 'prerelease', 'prerelease', 'preminor', 'premajor'];

const HEADING = /^(?!\[.*\]: )(?:#+ )?\[?v?(\d+\.\d+\.\d+(?:-[\w.]+)?|Unreleased).*/gm;

/** Each heading's version, with the text from there to the next. */
function sectionsIn(text: string): [version: string, text: string][] {
  const found = [...text.matchAll(HEADING)];
  return found.map((match, index) => [
    match[1],
    text
      .slice(match.index, found[index + 1]?.index)
      .replace(/^\[.*\]: .*\n/gm, '')
      .trimEnd(),
  ]);
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
  'a release leaves every tagged section as it was, and gives its version exactly one (seed %i)',
  async (seed) => {
    const { random, pick } = randomOf(seed);
    const { path, top, heading, unreleased, title = '', end = '', isOldestFirst } = FORMS[seed % FORMS.length];
    const preid = pick(['dev', 'rc', 'SNAPSHOT', 'wip', 'alpha']);
    const ending = pick(['\n', '\n', '\r\n']);
    const old = ['1.0.1', '1.0.0'].map((version) => `${heading(version)}\n\n${title}- Work on the hull.\n`);
    let text =
      top + [...(unreleased ? [`${unreleased}\n`] : []), ...(isOldestFirst ? old.reverse() : old)].join('\n') + end;
    const file = (content = text) => ({ [path]: content.replaceAll('\n', ending) });
    const story = new Story().commit('Start', { 'package.json': manifest('skiff', '1.0.1'), ...file() }).tag('v1.0.1');
    const tagged = new Map(sectionsIn(text).filter(([version]) => version !== 'Unreleased'));
    let last = '1.0.1';
    let merge: (() => string) | undefined;

    for (let round = 0; round < 6; round++) {
      const written: string[] = merge ? [merge()] : [];
      merge = undefined;
      story.change(`${pick(['fix: ', 'feat: ', 'fix: ', ''])}work ${round}`);
      const note = `- Note ${round}.`;
      const bump = pick(last.includes('-') ? [...BUMPS, 'release', 'release', 'release'] : BUMPS);
      if (unreleased && random() < 0.6) {
        text = text.replace(unreleased, `${unreleased}\n\n${title}${note}`);
        story.commit('Write a note', file());
        written.push(note);
        if (random() < 0.5) {
          // A branch adds an entry below that one, and is merged after the release.
          const late = `- Late ${round},\n  on two lines.`;
          const withLate = () => text.replace(note, `${note}\n${late}`);
          story.switch(`topic-${round}`).commit('Work on a branch', file(withLate()));
          const merged = story.head;
          story.switch('main');
          merge = () => {
            text = withLate();
            story.commit('Merge the branch', file(), { merged });
            return late;
          };
        }
      } else if (
        !unreleased &&
        !isOldestFirst &&
        !last.includes('-') &&
        /^(patch|minor|major)$/.test(bump) &&
        random() < 0.5
      ) {
        text = `${heading(last.replace(/\d+$/, (patch) => `${Number(patch) + 1}`))}\n\n${title}${note}\n\n${text}`;
        story.commit('Write the next section', file());
        written.push(note);
      }

      const { tags, files, problems } = await story.plan({ bump, config: bump.startsWith('pre') ? { preid } : {} });
      const told = `${bump} after ${last}, in\n${text}`;
      expect([tags.length, problems], told).toEqual([1, []]);
      last = tags[0].slice(1);
      text = files[path]?.replaceAll(ending, '\n') ?? text;
      story.commit(`Release ${last}`, files).tag(tags[0]);

      const sections = sectionsIn(text).filter(([version]) => version !== 'Unreleased');
      const own = sections.filter(([version]) => version === last);
      expect(own, told).toHaveLength(1);
      for (const entry of written) expect(own[0][1], told).toContain(entry);
      expect(new Map(sections.filter((section) => section !== own[0])), told).toEqual(tagged);
      expect(sections.at(isOldestFirst ? -1 : 0), told).toBe(own[0]);
      tagged.set(...own[0]);
    }
  },
);
