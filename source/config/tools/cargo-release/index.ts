import { section, type Tool } from '../tool';

export const cargoRelease: Tool = {
  name: 'cargo-release',
  places: [
    'release.toml',
    ...['workspace', 'package'].map((table) => ({
      ...section('Cargo.toml', table, 'metadata', 'release'),
      mention: 'metadata.release',
    })),
  ],
  hasOtherUses: true,
  load: () => import('./translate'),
};
