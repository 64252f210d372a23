export { runCommand } from '../support/run-command';
