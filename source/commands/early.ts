import { beginReading } from '../git/head-start';

/** Nothing that could be a command's name, or that moves the working folder. */
const RELEASE_WORD = /^(-[yn]+|--(?!cwd|help|version)[\w-]+|v?\d\S*|auto|release|(pre)?(major|minor|patch|release))$/;

/** For the plainest command lines, sets git to work before the rest of the program has loaded. */
export function startEarly(args: readonly string[]): void {
  if (args.length === 1 && args[0] === 'show') beginReading(process.cwd(), ['tags']);
  else if (args.every((arg) => RELEASE_WORD.test(arg))) beginReading(process.cwd(), ['status', 'tags']);
}
