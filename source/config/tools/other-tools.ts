import type { Warning } from '../../support/problem';
import type { Policies } from '../policy-keys';
import type { Config } from '../schema';
import type { PreMode, Translation } from './translator';

// What a release knows of the other tools that its repository is set up for.
export interface OtherTools {
  /** The keys of our config whose value comes from one of them. */
  keys: string[];
  /** Their settings that could change a release and are not applied. */
  warnings: Warning[];
  preMode?: PreMode;
  leader?: LeadingTool;
}

/** The tool that has been making the releases. */
export interface LeadingTool extends Pick<Translation, 'isIndependent' | 'review'> {
  name: string;
  file: string;
  /** The version that its config records. */
  version?: string;
  /** These rank below every key of our own config. */
  packageSettings?: Config['packageSettings'];
  /** Its policies, until they have been held against the last releases. Those that are not borne out are then `doubted`. */
  proposed?: Policies;
  doubted?: Policies;
  /** The config without its rules, in case it turns out to be left over. */
  configWithout: Config;
}
