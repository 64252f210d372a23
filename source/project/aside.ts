import { ancestorsOf, dirOf, isWithin, relativeTo } from '../support/paths';

const ASIDE =
  /(^|\/)(_*(fixtures?|tests?|testdata|test[-_]data|mocks?|snapshots?)_*|e2e|specs?|examples?|samples?|demos?|playgrounds?|templates?|benchmarks?|benches|vendor(ed)?|_vendor|third[-_]?party|3rdparty|external|extern|deps|node_modules|dist|\.yarn|\.venv)(\/|$)/i;

/** Whether a file is a fixture, an example or vendored. Folders on the way to where the user stands do not count. */
export function isAside(path: string, cwd: string): boolean {
  const shared = ancestorsOf(cwd).find((dir) => isWithin(dir, path)) ?? '';
  return ASIDE.test(dirOf(relativeTo(shared, path)));
}
