import type { Config } from '../../config/schema';
import { detectProject } from '../../project/detect-project';
import type { Project } from '../../project/project';

/** Reads the project again, as if these settings were the config in the working folder. */
export function detectWith(project: Project, settings: Config): Promise<Project> {
  // This clone may lack the remote. A release then says so, which is better than a push to another one.
  const config = { ...project.config, ...settings, remote: project.config.remote };
  return detectProject({ ...project, config, dir: project.cwd });
}
