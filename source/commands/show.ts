import { surveyProject } from '../project/survey';
import { openWorkplace } from '../project/workplace';
import { exitCodes } from '../support/problem';
import { projectOptions, type CommonFlags, type Handler } from './define';
import { safe, stdout } from './terminal';

export const show: Handler<CommonFlags> = async (flags) => {
  const { here } = await surveyProject(await openWorkplace(projectOptions(flags)));
  stdout.line(safe(here?.current?.text ?? '0.0.0'));
  return exitCodes.done;
};
