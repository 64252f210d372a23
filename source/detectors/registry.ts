import { cargo } from './cargo';
import type { Detector } from './detector';
import { npm } from './npm';
import { plainFile } from './plain-file';
import { python } from './python';

/** Where several manifests share a folder, the earliest here is the main one. */
export const detectors: readonly Detector[] = [cargo, python, npm, plainFile];
