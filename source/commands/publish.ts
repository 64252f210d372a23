import type { CheckedPlan } from '../checks/check-plan';
import { outcomeOfError } from '../operations/outcome';
import { publishTags } from '../operations/publish';
import { deliveryConfig, projectOptions, type ConfirmFlags, type DeliveryFlags, type Handler } from './handler';
import { confirm } from './prompt';
import { printingHost, printOutcome, printPlan, writeGithubOutput } from './report';

interface PublishFlags extends ConfirmFlags, DeliveryFlags {
  package?: string[];
  remote?: string;
  strict?: boolean;
}

export const publish: Handler<PublishFlags> = async (flags, tags, terminal) => {
  const config = { ...deliveryConfig(flags), remote: flags.remote, strict: flags.strict };
  const { dryRun, access, distTag } = flags;
  const options = { ...projectOptions(flags), config, packages: flags.package, dryRun, tags, access, distTag };
  const approve = async ({ plan, warnings }: CheckedPlan): Promise<void> => {
    if (flags.yes) return;
    printPlan(terminal, plan);
    terminal.warnings(warnings);
    await confirm(terminal, 'Publish?', flags);
  };
  const host = printingHost(terminal, { announces: flags.yes });
  const outcome = await publishTags({ ...options, approve }, host).catch(outcomeOfError);
  writeGithubOutput(terminal, outcome);
  return printOutcome(terminal, outcome, { withPlan: flags.dryRun });
};
