import type { Document, ProjectFiles } from '../files/project-files';
import { DataNode } from '../formats/node';
import { userRegExp } from '../formats/user-regexp';
import { isDefined } from '../support/collections';
import { ancestorsOf, dirOf, joinPath } from '../support/paths';
import { Code } from './code';
import type { Detector, Manifest, VersionSite } from './detector';
import { plainVersion } from './plain-file';
import { attributeVersion, moduleVersion, packageVersions, SOURCE_DIRS, VERSION_MODULE } from './python-modules';
import { readDependencies } from './python-pins';
import { copiesOf, DEFINITION, siteOf, sitesMatching, versionIn } from './sites';

const PROJECT_FILES = ['pyproject.toml', 'setup.cfg', 'setup.py'];
const VERSION_ARGUMENT = /\bversion\s*=\s*u?/;
const SCM_PLUGIN = /^(setuptools[-_]scm|hatch-vcs|flit[-_]scm|versioneer|versioningit|setuptools-git-versioning)\b/;

/** The files that together describe the project in one folder. */
interface Sources {
  dir: string;
  files: ProjectFiles;
  pyproject?: Document;
  /** The `[tool]` table of pyproject.toml. */
  tool: DataNode;
  /** Hatch's `version` table, from there or from hatch.toml. */
  hatch: DataNode;
  setupCfg?: Document;
  setupPy?: Code;
}

export const python: Detector = {
  name: 'Python',
  manifests: /^(pyproject\.toml|setup\.cfg|setup\.py)$/,
  async read(path, files) {
    const dir = dirOf(path);
    if (path !== projectFile(dir, files)) return undefined;
    const pyproject = await files.document(joinPath(dir, 'pyproject.toml'), 'toml');
    const setupCfg = await files.document(joinPath(dir, 'setup.cfg'), 'ini');
    const script = files.read(joinPath(dir, 'setup.py'));
    const tool = pyproject?.root.get('tool') ?? DataNode.missing;
    const hatchFile = await files.document(joinPath(dir, 'hatch.toml'), 'toml');
    const hatch = hatchFile?.root.get('version').exists ? hatchFile.root.get('version') : tool.get('hatch', 'version');
    const setupPy = script && Code.of(script, 'script');
    return readProject(path, { dir, files, pyproject, tool, hatch, setupCfg, setupPy });
  },
};

/** The version of an application that is not packaged. */
export const pythonModule: Detector = {
  name: 'Python',
  manifests: VERSION_MODULE,
  read(path, files) {
    // Most of these files lie in a project that has been read already.
    if (projectFile('', files)) return undefined;
    const manifest = files.memo('python application', () => application('', files));
    return manifest?.path === path && !ancestorsOf(dirOf(path)).some((dir) => projectFile(dir, files))
      ? manifest
      : undefined;
  },
};

function projectFile(dir: string, files: ProjectFiles): string | undefined {
  return PROJECT_FILES.map((name) => joinPath(dir, name)).find((path) => files.isTracked(path));
}

function application(dir: string, files: ProjectFiles): Manifest | undefined {
  const [definition, ...others] = packageVersions(dir, undefined, files);
  const references = copiesOf(definition, others);
  return definition && { path: definition.path, dir, scheme: 'pep440', isSecondary: true, definition, references };
}

async function readProject(path: string, sources: Sources): Promise<Manifest | undefined> {
  const { dir, files, pyproject, tool, setupCfg, setupPy } = sources;
  const project = pyproject?.root.get('project') ?? DataNode.missing;
  const metadata = setupCfg?.root.get('metadata') ?? DataNode.missing;
  const setup = setupPy && setupArguments(setupPy);
  const tables = [project, tool.get('poetry'), tool.get('flit', 'metadata'), metadata];
  const isPackage = tables.some(({ exists }) => exists) || /\bsetup\s*\(/.test(setupPy?.text ?? '');
  if (!isPackage && !tool.get('uv', 'workspace').exists) return application(dir, files);

  const name =
    tables.map((table) => table.get('name').value).find(isDefined) ?? setup?.find(/\bname\s*=\s*["']([\w.-]+)["']/);
  const staticVersion = pyproject && siteOf(pyproject, project.get('version'), DEFINITION);
  const sites =
    !staticVersion && takesVersionFromTags(sources)
      ? []
      : [
          staticVersion,
          pyproject && siteOf(pyproject, tool.get('poetry', 'version'), DEFINITION),
          dynamicVersion(sources),
          setupCfgVersion(sources),
          setup && setupPyVersion(setup, sources),
          ...(isPackage ? packageVersions(dir, name, files) : []),
        ];
  const definition = sites.find(isDefined);
  const { workspace, lockEntries, pins, checksums } = await readDependencies(dir, name, files);
  return {
    path,
    name,
    scheme: 'pep440',
    workspace,
    isPrivate:
      !isPackage ||
      [tool.get('uv', 'package'), tool.get('poetry', 'package-mode')].some(({ value }) => value === 'false') ||
      project.get('classifiers').values.some((classifier) => classifier.startsWith('Private ::')),
    definition,
    references: [...copiesOf(definition, sites), ...lockEntries],
    pins,
    checksums,
  };
}

function takesVersionFromTags({ pyproject, tool, hatch, setupCfg, setupPy }: Sources): boolean {
  const isNamedElsewhere = tool.get('setuptools', 'dynamic', 'version').exists || hatch.get('path').exists;
  const requires = pyproject?.root.get('build-system', 'requires').values ?? [];
  const source = hatch.get('source').value ?? tool.get('pdm', 'version', 'source').value;
  return (
    /^(vcs|scm|versioningit|uv-dynamic-versioning)$/.test(source ?? '') ||
    tool.get('poetry-dynamic-versioning', 'enable').value === 'true' ||
    Boolean(setupCfg?.root.get('versioneer').exists) ||
    /\buse_scm_version\s*=\s*(?!False)\S/.test(setupPy?.text ?? '') ||
    (!isNamedElsewhere &&
      (tool.get('setuptools_scm').exists ||
        // Some projects use setuptools-scm only to list their files.
        (!setupPy && !setupCfg && requires.some((requirement) => SCM_PLUGIN.test(requirement)))))
  );
}

/** The place that the build backend is told to read. */
function dynamicVersion(sources: Sources): VersionSite | undefined {
  const { dir, files, tool, hatch } = sources;
  const setuptools = tool.get('setuptools', 'dynamic', 'version');
  const pathTable = [hatch, tool.get('pdm', 'version')].find((table) => table.get('path').exists);
  const file = pathTable?.get('path').value ?? setuptools.get('file').value ?? setuptools.get('file').values[0];
  if (file !== undefined) return fileVersion(joinPath(dir, file), pathTable?.get('pattern').value, files);
  const flitModule = tool.get('flit', 'module', 'name').value ?? tool.get('flit', 'metadata', 'module').value;
  const attribute = setuptools.get('attr').value ?? (flitModule && `${flitModule}.__version__`);
  return attribute === undefined ? undefined : dottedVersion(attribute, sources);
}

function fileVersion(path: string, pattern: string | undefined, files: ProjectFiles): VersionSite | undefined {
  const file = files.read(path);
  const expression = pattern === undefined ? undefined : fromPythonPattern(pattern);
  const [matched] = file && expression ? sitesMatching(file, expression, DEFINITION) : [];
  return (
    (file && matched && versionIn(file, { span: matched })) ??
    plainVersion(path, files) ??
    moduleVersion(path, ['__version__', 'VERSION', 'version'], files)
  );
}

/** Undefined if it uses syntax that JavaScript lacks. */
function fromPythonPattern(pattern: string): RegExp | undefined {
  try {
    return userRegExp(pattern);
  } catch {
    return undefined;
  }
}

/** The version at a name such as `lantern.about.VERSION`. */
function dottedVersion(dotted: string, { dir, files, tool, setupCfg }: Sources): VersionSite | undefined {
  const named = [
    tool.get('setuptools', 'package-dir', '').value,
    ...tool.get('setuptools', 'packages', 'find', 'where').values,
    /^= *(\S+)/m.exec(setupCfg?.root.get('options', 'package_dir').value ?? '')?.[1],
  ];
  const roots = [...named.filter(isDefined), ...SOURCE_DIRS].map((source) => joinPath(dir, source));
  const cut = dotted.lastIndexOf('.');
  return attributeVersion(dotted.slice(0, Math.max(cut, 0)), dotted.slice(cut + 1), roots, files);
}

function setupCfgVersion(sources: Sources): VersionSite | undefined {
  const { dir, files, setupCfg } = sources;
  if (!setupCfg) return undefined;
  // Setuptools takes these keys in any case.
  const node = setupCfg.root.get('metadata').entries.find(([key]) => /^version$/i.test(key))?.[1] ?? DataNode.missing;
  const [, directive, argument = ''] = /^(attr|file):\s*(\S+)/.exec(node.value ?? '') ?? [];
  if (directive === undefined) return versionIn(setupCfg, node);
  return directive === 'attr' ? dottedVersion(argument, sources) : plainVersion(joinPath(dir, argument), files);
}

/** The arguments of `setup()`, or of the `dict()` that is passed to it whole. */
function setupArguments(script: Code): Code {
  const call = script.inside(/(?<!def )\bsetup\s*\((?!\))/).outermost;
  const name = call.find(/^\s*\*\*(\w+)[\s,]*$/);
  return name === undefined ? call : script.inside(new RegExp(String.raw`^[ \t]*${name} *= *dict\(`, 'm')).outermost;
}

function setupPyVersion(setup: Code, sources: Sources): VersionSite | undefined {
  const name = setup.reference(VERSION_ARGUMENT);
  if (name === undefined) return setup.literal(VERSION_ARGUMENT);
  return name.includes('.') ? dottedVersion(name, sources) : moduleVersion(setup.file.path, [name], sources.files);
}
