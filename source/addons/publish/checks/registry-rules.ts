// What crates.io and PyPI refuse, and their tools let through.
import { crateField } from '../cargo';
import { clientOf } from '../registries';
import { certain, type Finding, type Subject } from './finding';

export async function checkRegistryRules({ project, step, signal }: Subject): Promise<Finding[]> {
  const kind = step.registry?.kind;
  if (kind === 'npm' || !(await clientOf(step)?.isPublic(project.repository, step, signal))) return [];
  if (kind === 'python')
    return step.version.includes('+')
      ? certain({
          code: 'registry-rule',
          message: `PyPI does not accept local versions, such as ${step.version}.`,
          fix: 'Release without build metadata.',
        })
      : [];
  const manifest = project.manifests.find(({ path }) => path === step.manifest);
  const lacking: string[] = [];
  for (const keys of [['description'], ['license', 'license-file']]) {
    const fields = manifest && (await Promise.all(keys.map((key) => crateField(manifest, project, key))));
    if (fields?.every(({ value }) => !value)) lacking.push(`a ${keys[0]}`);
  }
  return lacking.length > 0
    ? certain({
        code: 'registry-rule',
        message: `crates.io demands ${lacking.join(' and ')}, which ${step.manifest} lacks.`,
        fix: 'Add that under [package].',
        path: step.manifest,
      })
    : [];
}
