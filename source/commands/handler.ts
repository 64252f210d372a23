// What the commands' handlers share.
import type { Command } from 'commander';
import type { Config } from '../config/schema';
import type { ReleaseOptions } from '../plan/context';
import type { ProjectOptions } from '../project/project';
import { usageError } from '../support/problem';
import type { Terminal } from './terminal';

export interface CommonFlags {
  /** Absolute. */
  cwd: string;
  env: NodeJS.ProcessEnv;
  config?: string;
  json?: boolean;
}

export interface ConfirmFlags extends CommonFlags {
  yes?: boolean;
  dryRun?: boolean;
}

/** The flags that say which version of which package is meant. */
export interface BumpFlags extends CommonFlags {
  package?: string[];
  preid?: string;
  prereleaseStart?: string;
  meta?: string;
  keepMeta?: boolean;
  by?: number;
  tagFormat?: string;
  strict?: boolean;
}

/** Runs one command, and gives its exit code. */
export type Handler<Flags> = (
  flags: Flags,
  args: string[],
  terminal: Terminal,
  command: Command,
) => Promise<number> | number;

export function projectOptions({ cwd, env, config }: CommonFlags): ProjectOptions {
  return { cwd, env, configFile: config };
}

export function releaseOptions(flags: BumpFlags, bump?: string): ReleaseOptions {
  const { preid, meta, keepMeta, tagFormat, strict, by } = flags;
  return {
    ...projectOptions(flags),
    config: { preid, prereleaseStart: prereleaseStartOf(flags), meta, keepMeta, tagFormat, strict },
    packages: flags.package,
    bump,
    by,
  };
}

export function prereleaseStartOf({
  prereleaseStart: given,
}: Pick<BumpFlags, 'prereleaseStart'>): number | false | undefined {
  if (given === undefined) return undefined;
  if (given === 'none') return false;
  if (/^\d+$/.test(given)) return Number(given);
  throw usageError(
    'bad-usage',
    `A counter cannot start at "${given}".`,
    'Give --prerelease-start a whole number, or none.',
  );
}

/** The flags that say what follows the tag. */
export interface DeliveryFlags extends Pick<ReleaseOptions, 'access' | 'distTag'> {
  publish?: boolean;
  forgeRelease?: boolean;
  attach?: string[];
  draft?: boolean;
  otp?: string;
}

/** Files and drafts need a forge release, so their flags ask for one. In the same way, npm's flags ask for publishing. */
export function deliveryConfig({ publish, forgeRelease, attach, draft, access, distTag, otp }: DeliveryFlags): Config {
  const forge = { ...(attach && { files: attach }), ...(draft !== undefined && { draft }) };
  const hasForge = Object.keys(forge).length > 0;
  return {
    publishing: publish ?? ([access, distTag, otp].some(Boolean) || undefined),
    forgeRelease: forgeRelease ?? (hasForge || undefined),
    forge: hasForge ? forge : undefined,
  };
}
