// What the tags say of a changelog's sections. A heading alone can mislead: "1.0.1-dev.1" may be released, and "1.4.3" not.
import { outlineOf, type Changelog, type Section } from '../../changelog/outline';
import { isTagged } from '../../project/package-version';
import type { Package } from '../../project/project';
import { parseAny } from '../../version/detect-scheme';
import { withdrawalOf } from '../untagged';

/**
 * The file with `tagged` and `draft` set for such headings. Usually there are none, and the same object is returned.
 */
export function withTags(file: Changelog, pkg: Package): Changelog {
  const { scheme, last, current } = pkg;
  const hasTag = ({ version: written, heading }: Section): boolean => {
    // "1.4.x" is a series.
    const version =
      written &&
      !/^\.x/i.test(heading.title.slice(written.end)) &&
      (scheme.parse(written.text) ?? parseAny(written.text));
    return version ? isTagged(pkg, version) : false;
  };
  const { sections } = outlineOf(file);
  const tagged = sections.flatMap((section) => (section.isPending && hasTag(section) && section.version?.text) || []);

  // A version that the files have reached may have been published without a tag.
  const [top, below] = sections.filter((section) => !section.isPending || hasTag(section));
  const version = top && below && !hasTag(top) && hasTag(below) ? scheme.parse(top.version?.text ?? '') : undefined;
  const isDraft =
    version &&
    last &&
    scheme.compare(version, last.version) > 0 &&
    (!current || current.dev !== undefined || scheme.compare(version, current) > 0) &&
    !withdrawalOf(pkg, file, version);
  const draft = isDraft ? top?.version?.text : undefined;
  return tagged.length === 0 && draft === file.draft
    ? file
    : { ...file, tagged: [...(file.tagged ?? []), ...tagged], draft };
}
