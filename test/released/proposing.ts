// The repositories for which the stored release pull requests were opened.
import { boatyard } from '../support/monorepo';
import { lantern } from '../support/repo';

export const PROPOSING = {
  'pull-request': { create: () => lantern(), tags: ['v1.5.0'] },
  'pull-request-monorepo': {
    create: () =>
      boatyard().commit('feat!: longer oars', { 'packages/oar/a.js': '' }).commit('fix: leak', { 'keel/a.rs': '' }),
    tags: ['hull@2.0.1', 'keel/1.2.4', 'oar@2.0.0'],
  },
};
