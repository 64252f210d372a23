import { bumpp } from './bumpp';
import { bumpversion } from './bumpversion';
import { releaseIt } from './release-it';
import { standardVersion } from './standard-version';
import { tbump } from './tbump';
import type { Tool } from './tool';

/** The tools that only `init` reads. Their settings are copied once. */
export const INIT_TOOLS: Tool[] = [bumpversion, tbump, standardVersion, bumpp, releaseIt];
