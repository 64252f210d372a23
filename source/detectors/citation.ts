import { isDefined } from '../support/collections';
import { dataDetector } from './define';
import { dateIn } from './sites';

export const citation = dataDetector({
  name: 'citation',
  manifests: /^CITATION\.cff$/,
  format: 'yaml',
  isSecondary: true,
  details: (file, { definition }) => ({
    // People cite a release, never the development version after it.
    definition: definition && { ...definition, postRelease: false },
    references: [dateIn(file, file.root.get('date-released'))].filter(isDefined),
  }),
});
