import type { ProjectFiles } from '../files/project-files';
import { ancestorsOf, baseOf, dirOf, isWithin, joinPath } from '../support/paths';
import { literal } from '../support/placeholders';
import type { Problem } from '../support/problem';
import { escapeRegExp, lineAt } from '../support/text';
import type { Version } from '../version/scheme';
import { semver } from '../version/schemes/semver';
import type { Code } from './code';
import { codeDetector } from './define';
import type { Pin, VersionSite } from './detector';
import { siteAt } from './sites';

const MAJOR_SUFFIX = /(?:\/v|\.v(?<=^gopkg\.in\/.*))(\d+)$/;

const MODULE = /^[ \t]*module\b[\s(]*["`]?([^\s"`)]+)/m;

/** A module's versions are its tags. The `go` line is the version of the language. */
export const go = codeDetector({
  name: 'Go',
  manifests: /^go\.mod$/,
  language: 'c',
  scheme: 'semver',
  details(code, path, files) {
    const [module] = code.sites(MODULE);
    if (!module) return {};
    const dir = dirOf(path);
    // A folder for a major version, such as v2/, is no part of the tag.
    const prefix = /^v\d+$/.test(baseOf(dir)) && baseOf(dir) === baseOf(module.text) ? dirOf(dir) : dir;
    return {
      name: baseOf(module.text.replace(MAJOR_SUFFIX, '')),
      tagFormat: `${literal(prefix)}${prefix && '/'}v\${version}`,
      isPrivate: /(^|\/)internal(\/|$)/.test(dir),
      pins: requirements(code, files),
      major: Number(MAJOR_SUFFIX.exec(module.text)?.[1]) || undefined,
      retracts: (version) => isRetracted(code.file.text, version),
      check({ text, release: [major = 0] }, release) {
        // Skip the /vN check if the tag is not in Go's format, since Go ignores such a tag. Also skip it for a program
        // that stays at its major version, as from v2.1.0 to v2.2.0: nobody imports a program.
        const isGoTag = release === undefined || release.tag === `${prefix}${prefix && '/'}v${text}`;
        const isExemptProgram = release?.last?.release[0] === major && isProgram(dir, files);
        return isGoTag && !isExemptProgram ? checkModulePath(code, module, major) : [];
      },
    };
  },
});

/** A `require` is a lower bound, so it moves only when both modules are released: they were tested together. */
function requirements(code: Code, files: ProjectFiles): Pin[] {
  const folders = files.memo('go modules', () => {
    const paths = files.tracked.filter((path) => baseOf(path) === 'go.mod');
    return new Map(paths.map((path) => [MODULE.exec(files.peek(path))?.[1], dirOf(path)]));
  });
  const ownDir = dirOf(code.file.path);
  const text = code.text.replace(/^(exclude|replace|retract)\s*\([^)]*\)/gm, (block) => ' '.repeat(block.length));
  return [...text.matchAll(/^[ \t]*(?:require[ \t]+)?(\S+)[ \t]+v(\d\S*)(?=\s*$)/gm)].flatMap((match) => {
    const { 0: line, 1: module = '', 2: version = '', index } = match;
    const dir = folders.get(module);
    // A pseudo-version stands for a commit, and v0.0.0 is a placeholder beside a `replace`.
    if (dir === undefined || /^0\.0\.0$|\d{14}-\w{12}/.test(version)) return [];
    const isReplaced = new RegExp(String.raw`(?<!\S)${escapeRegExp(module)}[ \t]+=>[ \t]+\.`).test(code.text);
    const isInWorkspace = ancestorsOf(ownDir).some((folder) => files.isTracked(joinPath(folder, 'go.work')));
    const isLinked = isReplaced || (isInWorkspace && !files.peek(joinPath(ownDir, 'go.sum')).includes(`${module} v`));
    const end = index + line.length;
    return {
      target: { dir },
      sites: [siteAt(code.file, { start: end - version.length, end }, `pin on ${module}`)],
      accepts: () => true,
      moves: 'together',
      // go.sum needs a hash of the tagged module, which exists only after the release.
      updateCommand: isLinked ? undefined : (next) => `go get ${module}@v${next}`,
    } satisfies Pin;
  });
}

/**
 * A version made only to retract others also retracts itself, as in `v1.0.2 // retractions only`. It still has to be
 * tagged, so it does not count.
 */
function isRetracted(goMod: string, version: Version): boolean {
  const lines = [...goMod.matchAll(/^retract\s*(?:\(\s*$([^]*?)^\s*\)|(.*))/gm)].flatMap(([, block, line = '']) =>
    (block ?? line).split('\n'),
  );
  return lines.some((line) => {
    const [, from = '', to = from] = /^\s*\[?\s*v([^\s,\]]+)(?:\s*,\s*v([^\s\]]+))?/.exec(line) ?? [];
    const [low, high] = [from, to].map((text) => semver.parse(text));
    const isCovered = low && high && semver.compare(low, version) <= 0 && semver.compare(version, high) <= 0;
    return isCovered && !(/\/\/.*retract/i.test(line) && semver.compare(version, high) === 0);
  });
}

function isProgram(dir: string, files: ProjectFiles): boolean {
  const commands = joinPath(dir, 'cmd');
  return files.isTracked(joinPath(dir, 'main.go')) || files.tracked.some((path) => isWithin(commands, path));
}

function checkModulePath({ file }: Code, { path, start, text }: VersionSite, major: number): Problem[] {
  const suffix = MAJOR_SUFFIX.exec(text)?.[1];
  if (suffix === undefined ? major < 2 : Number(suffix) === major) return [];
  const base = text.replace(MAJOR_SUFFIX, '');
  const wanted = text.startsWith('gopkg.in/') ? `${base}.v${major}` : major < 2 ? base : `${base}/v${major}`;
  const line = lineAt(file.text, start);
  return [
    {
      code: 'go-module-path',
      message: `${path}:${line} names the module ${text}, but Go takes major version ${major} only from ${wanted}.`,
      fix: `Change the module path and its imports to ${wanted}, and commit that first.`,
      path,
      line,
    },
  ];
}
