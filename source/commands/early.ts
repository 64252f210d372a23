import { beginReading } from '../git/head-start';

/** Nothing that could be a command's name, or that moves the working folder. */
const RELEASE_WORD = /^(-[yn]+|--(?!cwd|help|version)[\w-]+|v?\d\S*|auto|release|(pre)?(major|minor|patch|release))$/;

export function isPlainRelease(args: readonly string[]): boolean {
  return args.every((arg) => RELEASE_WORD.test(arg));
}

/** For the plainest command lines, sets git to work before the rest of the program has loaded. */
export function startEarly(args: readonly string[]): void {
  if (args.length === 1 && args[0] === 'show') beginReading(process.cwd(), ['tags']);
  else if (isPlainRelease(args)) beginReading(process.cwd(), ['status', 'tags']);
}
