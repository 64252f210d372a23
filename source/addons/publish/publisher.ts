import type { FoundManifest } from '../../detectors/detector';
import type { ReleaseContext } from '../../plan/context';
import type { PackageRelease } from '../../plan/package-release';
import type { Publication, Registry } from '../../plan/step';
import type { Project } from '../../project/project';

export type NamedManifest = FoundManifest & { name: string };

/** Publishes the packages of one ecosystem. */
export interface Publisher {
  /** Its key under `publishWith`. */
  key: 'npm' | 'cargo' | 'python';
  /** Matches the file name of a manifest. */
  manifests: RegExp;
  /** The version may come from the tag when the package is built. */
  takesTagVersion?: boolean;
  /** A placeholder version in its manifest can be replaced temporarily, while publishing. */
  takesStamps?: boolean;
  /** Where the tool would publish this package. Undefined if that registry cannot be asked. */
  registryOf(manifest: NamedManifest, project: Project): Promise<Registry | undefined>;
  /** `args` are the config's words for the publishing command. */
  plan(manifest: NamedManifest, release: PackageRelease, context: ReleaseContext, args: string[]): Promise<Publication>;
}

/** `--name=value` as a list of arguments, which is empty if there is no value. */
export const option = (name: string, value: string | undefined): string[] => (value ? [`--${name}=${value}`] : []);

/** The value of the last `--name=value` or `--name value`. */
export function optionIn(command: string | readonly string[], name: string): string | undefined {
  const words = [command].flat();
  const at = words.findLastIndex((word) => word === `--${name}` || word.startsWith(`--${name}=`));
  return at === -1 ? undefined : words[at] === `--${name}` ? words[at + 1] : words[at]?.slice(name.length + 3);
}

/** Some tools refuse an option that is given twice. */
export function withoutOptions(words: readonly string[], names: readonly string[]): string[] {
  return words.filter((word, at) =>
    names.every((name) => word !== `--${name}` && words[at - 1] !== `--${name}` && !word.startsWith(`--${name}=`)),
  );
}
