import type { ProjectFiles } from '../files/project-files';
import { groupBy } from '../support/collections';
import { ancestorsOf, baseOf, dirOf, isWithin, joinPath } from '../support/paths';
import { gem as gemScheme } from '../version/schemes/gem';
import { Code } from './code';
import { codeDetector } from './define';
import type { Detector, Pin, PinSite, VersionSite } from './detector';
import { lockedGems } from './gemfile-lock';
import { firstMoved, lockPin, rangePin } from './pins';
import { plainVersion } from './plain-file';
import { boundsOf, satisfiesIn } from './ranges';
import { NUMERIC, siteAt, withTemplate } from './sites';

const VERSION_KEY = /^[ \t]*\w+\.version[ \t]*=[ \t]*/;
const NAME = /^[ \t]*\w+\.name[ \t]*=[ \t]*["']([^"'#]+)["']/m;
/** A gemspec's or a Gemfile's dependency, up to the last of its requirements. */
const DEPENDENCY =
  /^[ \t]*(?:\w+\.(?=add_))?((?:add_\w*dependency|gem)[( ]*["'][\w.-]+["'](?:\.freeze)?, *\[?["'][^"'\n]+["'](?:(?:\.freeze)?, *["'][^"'\n]+["'](?! *=>|:))*)/m;
const satisfiesGem = satisfiesIn({ scheme: gemScheme });

export const gem = codeDetector({
  name: 'Ruby',
  manifests: /\.gemspec$/,
  language: 'ruby',
  scheme: 'gem',
  details(code, path, files) {
    const dir = dirOf(path);
    const name = code.find(NAME) ?? code.find(/\bSpecification\.new[( ]*["']([\w.-]+)/) ?? baseOf(path).slice(0, -8);
    const definition = specVersion(code, files) ?? constantVersion(code, name, files);
    const locked = lockedGems(dir, files).get(name) ?? [];
    const pins = pinsOf(code, name, files);
    // An exact requirement in a lock comes from a gemspec that names the version by its constant.
    const references = locked
      .flatMap(({ versions, requirements }) => [
        ...versions,
        ...requirements
          .filter(({ text }) => text === `= ${definition?.text}`)
          .map(({ path: lock, start, end, text, reason }) => ({
            path: lock,
            start: start + 2,
            end,
            text: text.slice(2),
            reason,
          })),
      ])
      .map((site) => ({ ...site, template: '${version:gem}' }));
    // RubyGems would lock 2.0.0-rc.1 as 2.0.0.pre.rc.1, so write 2.0.0.rc.1 in both the gem and its lock.
    return { name, definition: withTemplate(definition, references[0]?.template), references, pins };
  },
});

export const gemfile: Detector = {
  name: 'Ruby',
  manifests: /^(Gemfile|gems\.rb)$/,
  read(path, files) {
    const file = files.read(path);
    const pins = file ? pinsOf(Code.of(file, 'ruby'), '', files) : [];
    // A gem's own sites cover the locks in and above its folder.
    const lockPins = [...lockedGems(dirOf(path), files).values()]
      .flat()
      .map(({ dir, versions }) =>
        lockPin(
          { dir },
          versions
            .filter((site) => dirOf(site.path) === dirOf(path) && !isWithin(dirOf(path), dir))
            .map((site) => ({ ...site, template: '${version:gem}' })),
        ),
      )
      .filter(({ sites }) => sites.length > 0);
    return pins.length + lockPins.length > 0 ? { path, isConsumer: true, pins: [...pins, ...lockPins] } : undefined;
  },
};

/** The version of an application that is not a gem. */
export const rubyVersion = codeDetector({
  name: 'Ruby',
  manifests: /^version\.rb$/,
  language: 'ruby',
  scheme: 'gem',
  isSecondary: true,
  details(code, path, files) {
    const place = /^(?:(.*)\/)?(?:lib|config)\/(?:[^/]+\/)?version\.rb$/.exec(path);
    const dir = place?.[1] ?? '';
    const gemDirs = files.memo('gem folders', () => groupBy(files.tracked.filter(isGemspec), dirOf));
    const isOutsideGem = place && !ancestorsOf(dir).some((folder) => gemDirs.has(folder));
    return isOutsideGem ? { dir, definition: code.assigned('VERSION') } : {};
  },
});

export const podspec = codeDetector({
  name: 'CocoaPods',
  manifests: /\.podspec$/,
  language: 'ruby',
  details: (code, _path, files) => ({ name: code.find(NAME), definition: specVersion(code, files) }),
});

export const chef = codeDetector({
  name: 'Chef',
  manifests: /^metadata\.rb$/,
  language: 'ruby',
  template: NUMERIC,
  details: (code) => ({
    name: code.find(/^name[ \t(]+["']([\w.-]+)/m),
    definition: code.literal(/^version[ \t(]+/),
  }),
});

const isGemspec = (path: string): boolean => path.endsWith('.gemspec');

/** The version as a literal, in a local variable, or in a file that the spec reads. */
function specVersion(code: Code, files: ProjectFiles): VersionSite | undefined {
  const variable = code.reference(VERSION_KEY);
  const read = code.find(/^[ \t]*(?:\w+\.)?version[ \t]*=.*\b(?:File|IO)\.read\b.*?["']([\w./-]+)["']/m);
  const dir = dirOf(code.file.path);
  return (
    code.literal(VERSION_KEY) ??
    (variable === undefined ? undefined : code.assigned(variable)) ??
    (read === undefined ? undefined : plainVersion(joinPath(dir, read.replace(/^\//, '')), files)) ??
    // `File.expand_path("../VERSION", __FILE__)` counts the spec itself as a folder.
    (read && code.text.includes('__FILE__') ? plainVersion(joinPath(code.file.path, read), files) : undefined)
  );
}

/** The constant, in a file that the gemspec requires or in one of the usual places. */
function constantVersion(code: Code, name: string, files: ProjectFiles): VersionSite | undefined {
  const dir = dirOf(code.file.path);
  const [, owner, member = 'VERSION'] = /(\w+)(?:::|\.)(\w+)$/.exec(code.reference(VERSION_KEY) ?? '') ?? [];
  const required = code
    .sites(/^[ \t]*(?:require|require_relative|load)\b.*?["']([\w./-]+)["']/m)
    .map(({ text }) => text.replace(/\.rb$/, ''))
    .flatMap((feature) => [`lib/${feature}`, feature, feature.replace(/^\.\.\//, '')]);
  const usual = [name.replaceAll('-', '/'), name, name.replaceAll('-', '_')].flatMap((stem) => [
    `lib/${stem}/version`,
    `lib/${stem}`,
  ]);
  const opening = new RegExp(String.raw`\b(module|class) +[\w:]*\b${owner}\b`);
  for (const feature of [...required, ...usual]) {
    const file = files.read(joinPath(dir, `${feature}.rb`));
    // Another file that the gemspec requires may have a VERSION of its own.
    if (!file || !(usual.includes(feature) || (owner && opening.test(file.text)))) continue;
    const source = Code.of(file, 'ruby');
    const returned = source.find(new RegExp(String.raw`\bdef self\.${member}\s+([A-Z_]+)\s+end\b`));
    const site = source.assigned(returned ?? member);
    if (site) return site;
  }
  return undefined;
}

/** Requirements on this repository's own gems, which the lock file lists under PATH. A Gemfile has no `ownName`. */
function pinsOf(code: Code, ownName: string, files: ProjectFiles): Pin[] {
  const dir = dirOf(code.file.path);
  const locked = lockedGems(dir, files);
  return code.sites(DEPENDENCY).flatMap((call) => {
    const [, name = '', range] = /["'](.+?)["'][^"']+["']([\s=~<>!]*\d[^#]*)["']$/.exec(call.text) ?? [];
    const entries = locked.get(name);
    const folder = /^[^\n]*?(?:\bpath:|:path *=>) *["']([^"'#]+)["']/.exec(code.file.text.slice(call.end))?.[1];
    const target = entries?.[0].dir ?? (folder === undefined ? undefined : joinPath(dir, folder));
    if (target === undefined || range === undefined) return [];
    const own = siteAt(code.file, { start: call.end - 1 - range.length, end: call.end - 1 }, `pin on ${name}`);
    const copies = (entries ?? [])
      .flatMap(({ requirements }) => requirements)
      .filter(
        ({ from, text, path }) =>
          (from === ownName || (from === '' && dirOf(path) === dir)) && asLocked(text) === asLocked(range),
      )
      .map((site): PinSite => ({ ...site, write: (moves) => asLocked(firstMoved(moves)) }));
    return rangePin({
      target: { dir: target },
      range,
      sites: [own, ...copies],
      satisfies: satisfiesGem,
      isDevelopment: !/^add_(runtime_)?dependency/.test(call.text),
      isAlwaysLinked: true,
    });
  });
}

/** Bundler writes each bound with its operator, in descending order: `~> 1.0, >= 1.0.2`. */
function asLocked(range: string): string {
  return boundsOf(range)
    .map(({ operator, text }) => `${operator || '='} ${text}`)
    .sort()
    .reverse()
    .join(', ');
}
