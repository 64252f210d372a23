import { baseOf, dirOf } from '../support/paths';
import { dataDetector } from './define';
import type { Detector } from './detector';

export const ansibleCollection = dataDetector({
  name: 'Ansible',
  manifests: /^galaxy\.ya?ml$/,
  mark: /^["']?namespace\b/m,
  format: 'yaml',
  scheme: 'semver',
});

/** Galaxy reads a role's versions from its tags. */
export const ansibleRole: Detector = {
  name: 'Ansible',
  manifests: /^main\.ya?ml$/,
  read(path, files) {
    const isRole = baseOf(dirOf(path)) === 'meta' && /^galaxy_info:/m.test(files.read(path)?.text ?? '');
    return isRole ? { path, dir: dirOf(dirOf(path)), scheme: 'semver' } : undefined;
  },
};
