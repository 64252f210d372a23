// Whether the registry can take this version, and whether installers will pick it.
import { packageAt } from '../../../project/layout/configured-layout';
import { warning } from '../../../support/problem';
import { isSameVersion } from '../../../version/detect-scheme';
import { optionIn } from '../publisher';
import { clientOf, compareOn, hasVersion, highest, isStableOn } from '../registries';
import { isDeprecated, npmSettings } from '../registries/npm';
import { setsTag } from '../settings/javascript';
import { certain, certainIf, type Finding, type Subject } from './finding';

/** With `isTagged`, a version that is already on the registry is no problem: a partial upload is completed. */
export async function checkVersion(subject: Subject, isTagged: boolean): Promise<Finding[]> {
  const { project, step, listing, signal } = subject;
  if (!listing) return [];
  const name = `${step.package} ${step.version}`;
  const fix = 'Choose another version, or release without publishing.';
  if (hasVersion(step, listing.versions))
    return isTagged ? [] : certain({ code: 'already-published', message: `${name} is published already.`, fix });
  // A version that npm is still scanning also looks unpublished, so this is checked only before the tag exists.
  if (
    !isTagged &&
    hasVersion(step, listing.unpublished) &&
    (await clientOf(step)?.isPublic(project.repository, step, signal))
  )
    return certain({
      code: 'already-published',
      message: `${name} was published once, and npm never accepts the same version twice.`,
      fix,
    });

  const top = highest(
    step,
    listing.versions.filter((version) => isStableOn(step, version) && !listing.yanked?.includes(version)),
  );
  if (top === undefined || (compareOn(step, step.version, top) ?? 0) >= 0) return [];
  if (step.registry?.kind === 'npm') return checkLatest(subject, top);
  // A backport is below the latest version on purpose. Assume one if the repository has a tag for that latest version.
  if (packageAt(project.packages, step.cwd)?.releases.some(({ version }) => isSameVersion(version.text, top)))
    return [];
  const message = `${name} is below ${top}, the latest on its index, so installers will not pick it.`;
  return certainIf(false, warning('below-latest', message, 'Choose a higher version, unless this is a backport.'));
}

/** npm 11 and later refuse to move `latest` below a version that is not deprecated. Other tools move it. */
async function checkLatest({ project, step, listing, signal }: Subject, top: string): Promise<Finding[]> {
  const { repository, files } = project;
  const { version: npmVersion = '', values } = await npmSettings(repository, step, signal);
  const inManifest = (await files.document(step.manifest ?? '', 'json'))?.root.get('publishConfig', 'tag').exists;
  if (optionIn(step.command, 'tag') !== undefined || (values.tag ?? 'latest') !== 'latest') return [];
  const name = `${step.package} ${step.version}`;
  const fix =
    'Choose a higher version. Or pass --dist-tag: another name for a backport, or latest if this is intended.';
  const isForced =
    inManifest || values.force === true || step.command.includes('--force') || setsTag(repository, step.cwd);
  if (
    step.tool === 'npm' &&
    parseInt(npmVersion) >= 11 &&
    !isForced &&
    !(await isDeprecated(repository, step, top, signal))
  )
    return certainIf(
      true,
      warning('below-latest', `The registry has ${top}, so npm would refuse to make ${name} the latest.`, fix),
    );
  const { latest } = listing ?? {};
  return latest && (compareOn(step, step.version, latest) ?? 0) < 0
    ? certainIf(false, warning('below-latest', `${name} would replace ${latest} as the latest on its registry.`, fix))
    : [];
}
