import type { Detector } from './detector';
import { DEFINITION, sitesMatching } from './sites';

export const plainFile: Detector = {
  name: 'version file',
  manifests: /^(VERSION|version|\.version|version\.txt|VERSION\.txt)$/,
  read(path, files) {
    const file = files.read(path);
    // A script named `version` is no version file: nothing but comments may stand beside the number.
    const [definition] = file ? sitesMatching(file, /^(?:\s*#.*\n)*\s*v?(\d+\.\d[\w.+!-]*)\s*$/, DEFINITION) : [];
    return definition && { path, definition };
  },
};
