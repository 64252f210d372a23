import type { ProjectFiles } from '../files/project-files';
import { isDefined, sole } from '../support/collections';
import { ancestorsOf, dirOf, joinPath } from '../support/paths';
import { escapeRegExp } from '../support/text';
import { buildNumbers } from './build-numbers';
import { Code } from './code';
import type { Detector, VersionSite } from './detector';
import { snapshotWarning } from './maven';
import { copiesOf, versionIn } from './sites';

const SCRIPTS = ['build.gradle.kts', 'build.gradle'];
const SETTINGS = ['settings.gradle.kts', 'settings.gradle'];
const PROPERTIES = ['version', 'VERSION_NAME', 'projectVersion'];
/** Matches only at the start of a statement, to skip a plugin's `id "x" version "1.0"`. */
const VERSION_KEY = /(?:^|;)[ \t]*(?:project\.)?version(?:[ \t]*=[ \t]*|[ \t]+)/;
const APP_VERSION_KEY = /^[ \t]*versionName(?:[ \t]*=[ \t]*|[ \t]+)/;
/** What follows the key in `version = "$name"` and `version = property("name")`. */
const PROPERTY_USE = /^(?:"\$\{?(?=[\w.]+\}?"\s*$)|[\w.]*(?:[pP]roperty\(|properties\[|extra\[)["'])([\w.]+)/;
/** What may stand before a property's name, as in `rootProject.ext.appVersion`. */
const OWNER = /^((rootProject|project|ext)\.)+/;

export const gradle: Detector = {
  name: 'Gradle',
  manifests: /^(build\.gradle(\.kts)?|gradle\.properties)$/,
  async read(path, files) {
    const dir = dirOf(path);
    const script = scriptIn(dir, SCRIPTS, files);
    if (script && path.endsWith('.properties')) return undefined;
    const workspace = ancestorsOf(dir).find((root) => SETTINGS.some((name) => files.isTracked(joinPath(root, name))));
    const own = script && (await scriptVersion(script, workspace ?? dir, files));
    const properties = await Promise.all(PROPERTIES.map((name) => propertyIn(dir, name, files)));
    const definition = own ?? properties.find(isDefined);
    if (!definition && dir !== workspace) return undefined;
    return {
      path,
      name: scriptIn(dir, SETTINGS, files)?.find(/\brootProject\.name[ \t]*=[ \t]*["']([^"'$]+)["']/),
      scheme: 'maven',
      workspace,
      isPrivate: !definition,
      definition,
      references: [
        ...copiesOf(definition, properties),
        ...(script && definition ? await versionCode(script, workspace ?? dir, definition, files) : []),
      ],
      warnings: script
        ?.sites(/(?<!compileOnly[ (]?)["']([\w.-]+:[\w.-]+:[\w.-]+-SNAPSHOT)["']/)
        .map(({ text }) => snapshotWarning(path, text)),
    };
  },
};

function scriptIn(dir: string, names: readonly string[], files: ProjectFiles): Code | undefined {
  const file = names.map((name) => files.read(joinPath(dir, name))).find(isDefined);
  return file && Code.of(file, 'c');
}

async function propertyIn(dir: string, name: string, files: ProjectFiles): Promise<VersionSite | undefined> {
  const properties = await files.document(joinPath(dir, 'gradle.properties'), 'ini');
  return properties && versionIn(properties, properties.root.get(name));
}

async function scriptVersion(script: Code, root: string, files: ProjectFiles): Promise<VersionSite | undefined> {
  const shared = [/\ballprojects\s*\{/, /\bsubprojects\s*\{/].map((opening) => script.inside(opening));
  const places = [
    ...[script, ...shared].map((block) => [block, VERSION_KEY] as const),
    [script.inside(/\bdefaultConfig\s*\{/), APP_VERSION_KEY] as const,
  ];
  for (const [block, key] of places) {
    const { outermost } = block;
    const literal = outermost.literal(key);
    if (literal) return literal;
    const expression = outermost.find(new RegExp(`${key.source}(\\S(?:.*\\S)?)`, 'm')) ?? '';
    const name = (outermost.reference(key) ?? PROPERTY_USE.exec(expression)?.[1])?.replace(OWNER, '');
    if (name === undefined) continue;
    const site =
      script.outermost.assigned(name) ??
      script.inside(/\bext\s*\{/).outermost.assigned(name) ??
      (await propertyIn(dirOf(script.file.path), name, files)) ??
      (await propertyIn(root, name, files));
    if (site) return site;
  }
  return undefined;
}

/** An Android app's build number: a literal, a variable or a property. A library's is unused, so it is left alone. */
async function versionCode(
  script: Code,
  root: string,
  definition: VersionSite,
  files: ProjectFiles,
): Promise<VersionSite[]> {
  if (/android[.-]?library/i.test(script.text)) return [];
  const config = script.inside(/\bdefaultConfig\s*\{/).outermost;
  const [value] = config.sites(/^[ \t]*versionCode(?:[ \t]*=[ \t]*|[ \t]+)(\S(?:.*\S)?)/m);
  const expression = value?.text.replace(/(\.to(Int|Integer|String)\(\)| as \w+|;)+$/, '') ?? '';
  const name = (/^[A-Za-z_][\w.]*$/.exec(expression)?.[0] ?? PROPERTY_USE.exec(expression)?.[1])?.replace(OWNER, '');
  const site =
    name === undefined
      ? value && { ...value, end: value.start + expression.length, text: expression }
      : (sole(script.sites(new RegExp(String.raw`\b${escapeRegExp(name)}[ \t]*=[ \t]*(\d+)[ \t]*;?$`, 'm'))) ??
        (await propertyIn(dirOf(script.file.path), name, files)) ??
        (await propertyIn(root, name, files)));
  return buildNumbers([site], definition);
}
