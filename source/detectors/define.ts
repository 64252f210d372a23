// Most detectors are a few lines of data, passed to one of these two functions.
import type { Document, ProjectFiles } from '../files/project-files';
import type { FormatName } from '../formats';
import { Code, type Language } from './code';
import type { Detector, Manifest } from './detector';
import { DEFINITION, siteOf, versionIn, withTemplate } from './sites';

type Details = Omit<Manifest, 'path'>;

interface Description extends Omit<Detector, 'read'>, Pick<Manifest, 'scheme' | 'isSecondary'> {
  /** The file is skipped unless its text matches. For ambiguous file names such as manifest.json. */
  mark?: RegExp;
  /** How the version is written, if not in full. */
  template?: string;
}

interface DataDescription extends Description {
  format: FormatName;
  /** Reads anything beyond the name and the version. */
  details?(document: Document, manifest: Manifest, files: ProjectFiles): Details | Promise<Details>;
}

interface CodeDescription extends Description {
  language: Language;
  details(code: Code, path: string, files: ProjectFiles): Details;
}

/** For a manifest with `name` and `version` keys at its top. */
export function dataDetector(description: DataDescription): Detector {
  const { name, manifests, format, scheme, isSecondary, mark, template } = description;
  return {
    name,
    manifests,
    async read(path, files) {
      const file = files.read(path);
      if (!file || mark?.test(file.text) === false) return undefined;
      const document = await files.parse(file, format);
      const version = document.root.get('version');
      // A secondary manifest with a version such as "latest" is skipped, instead of stopping the release.
      const site = isSecondary ? versionIn(document, version) : siteOf(document, version, DEFINITION);
      if (isSecondary && !site) return undefined;
      const definition = withTemplate(site, template);
      const manifest = { path, name: document.root.get('name').value, scheme, isSecondary, definition };
      return { ...manifest, ...(await description.details?.(document, manifest, files)) };
    },
  };
}

/** For a manifest that is a program. */
export function codeDetector(description: CodeDescription): Detector {
  const { name, manifests, language, scheme, isSecondary, mark, template } = description;
  return {
    name,
    manifests,
    read(path, files) {
      const file = files.read(path);
      if (!file || mark?.test(file.text) === false) return undefined;
      const details = description.details(Code.of(file, language), path, files);
      if (!details.definition && (isSecondary || details.name === undefined)) return undefined;
      return { path, scheme, isSecondary, ...details, definition: withTemplate(details.definition, template) };
    },
  };
}
