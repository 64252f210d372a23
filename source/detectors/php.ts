import { dataDetector } from './define';

/** Packagist reads versions from tags, so most packages have none here. */
export const composer = dataDetector({ name: 'Composer', manifests: /^composer\.json$/, format: 'json' });
