import type { Document } from '../files/project-files';
import { isDefined } from '../support/collections';
import { dirOf, joinPath } from '../support/paths';
import { dataDetector } from './define';
import type { Pin } from './detector';
import { loadSatisfies, SINGLE_BOUND } from './pins';
import { copiesOf, siteWithin, versionIn } from './sites';

export const helm = dataDetector({
  name: 'Helm',
  manifests: /^Chart\.yaml$/,
  format: 'yaml',
  scheme: 'semver',
  details: async (chart, { definition }) => ({
    references: copiesOf(definition, [versionIn(chart, chart.root.get('appVersion'))]),
    pins: await pinsOf(chart),
  }),
});

async function pinsOf(chart: Document): Promise<Pin[]> {
  const pins: Pin[] = [];
  for (const dependency of chart.root.get('dependencies').items) {
    const [name, repository = '', range] = ['name', 'repository', 'version'].map((key) => dependency.get(key).value);
    // A chart with no repository lies in charts/.
    const folder = repository === '' ? `charts/${name}` : /^file:\/\/(.*)/.exec(repository)?.[1];
    if (folder === undefined || range === undefined) continue;
    const satisfies = await loadSatisfies();
    pins.push({
      target: { dir: joinPath(dirOf(chart.path), folder) },
      sites: [siteWithin(chart, dependency.get('version'), SINGLE_BOUND, `pin on ${name}`)].filter(isDefined),
      accepts: (version) => satisfies(version, range),
    });
  }
  return pins;
}
