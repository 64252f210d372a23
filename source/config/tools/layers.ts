// Puts other tools' settings under the project's own.
import * as v from 'valibot';
import type { ToolConfig } from '.';
import { unique } from '../../support/collections';
import { warning, type Warning } from '../../support/problem';
import { listed } from '../../support/text';
import { merged } from '../merge';
import { configSchema, type Config } from '../schema';
import type { OtherTools } from './other-tools';
import { asRecord, plain, type Data, type Settings } from './translator';

/** The keys whose paths start from the tool's folder. They are left out for a config of ours in another one. */
const PATH_KEYS = ['packages', 'files', 'changelog', 'watch', 'ignoreChanges'];

const FIX = 'Set what you need in release-wizard\'s config, with "otherTools": false.';

interface Layers {
  /** Our config's folder. */
  dir: string;
  userWide: Config;
  own: Config;
}

/** The tool that makes the releases. */
export const leaderOf = <T extends Pick<ToolConfig, 'rules'>>(tools: readonly T[]): T | undefined =>
  tools.findLast(({ rules }) => rules);

export function withTools(
  tools: readonly ToolConfig[],
  { dir, userWide, own }: Layers,
): { config: Config; otherTools: OtherTools } {
  const leader = leaderOf(tools);
  const read = tools.map((tool) => ({
    tool,
    settings: validated(tool.settings, tool.dir === dir),
    rules: validated(tool === leader ? tool.rules : {}, tool.dir === dir),
  }));
  const settings = read.map(({ settings }) => settings.config).reduce(merged, {});
  const { packageSettings, ...rules } = read.find(({ tool }) => tool === leader)?.rules.config ?? {};
  const isOpen = (key: string): boolean => !(key in own);

  const warnings = read.flatMap(({ tool: config, settings, rules }): Warning[] => {
    const { tool, file, untranslated } = config;
    const isPassedOver = config.rules !== undefined && config !== leader;
    if (isPassedOver && tool.hasOtherUses) return [];
    const left = [
      ...untranslated.map(({ setting, reason }) => `"${setting}"${reason ? ` (${reason})` : ''}`),
      ...[...settings.refused, ...rules.refused].map((key) => `value for our "${key}"`),
    ];
    const message = isPassedOver
      ? `${file}: ${tool.name}'s rules are not followed, since ${leader?.file} sets up ${leader?.tool.name}.`
      : `${file}: ${tool.name}'s ${listed(left, 8)} cannot be applied here, so the release may differ from its own.`;
    return isPassedOver || left.length > 0 ? [warning('other-tool', message, FIX, { path: file })] : [];
  });
  return {
    config: [userWide, settings, rules, own].reduce(merged),
    otherTools: {
      keys: Object.keys({ ...settings, ...rules }).filter(isOpen),
      warnings,
      preMode: tools.find(({ preMode }) => preMode)?.preMode,
      leader: leader && {
        name: leader.tool.name,
        file: leader.file,
        version: leader.version || undefined,
        isIndependent: leader.isIndependent,
        review: leader.review,
        packageSettings,
        proposed: Object.fromEntries(Object.entries(plain(leader.policies)).filter(([key]) => isOpen(key))),
        configWithout: [userWide, settings, own].reduce(merged),
      },
    },
  };
}

/** A translated value that our config would refuse is not the user's mistake, so it is left out and named. */
function validated(settings: Settings | undefined, isSameFolder: boolean): { config: Config; refused: string[] } {
  const refused: string[] = [];
  const keep = (values: Data, within: (value: Data) => Data): Data =>
    Object.fromEntries(
      Object.entries(values).filter(([key, value]) => {
        const isValid = v.is(configSchema, within({ [key]: value })) && (isSameFolder || !PATH_KEYS.includes(key));
        if (!isValid) refused.push(key);
        return isValid;
      }),
    );
  const { packageSettings, ...top } = plain(settings);
  // One bad value must not cost a package its other settings.
  const perPackage = Object.entries(asRecord(packageSettings)).map(([name, own]) => [
    name,
    keep(asRecord(own), (value) => ({ packageSettings: { [name]: value } })),
  ]);
  const config = {
    ...keep(top, (value) => value),
    ...(perPackage.length > 0 && { packageSettings: Object.fromEntries(perPackage) as Data }),
  };
  return { config: v.parse(configSchema, config), refused: unique(refused) };
}
