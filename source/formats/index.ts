import type { DataNode } from './node';

export type Parser = (text: string) => DataNode;

/** Each parser loads when a file of its format is first read. */
export const formats = {
  json: { title: 'JSON', files: /\.(jsonc?|webmanifest)$/i, load: async () => (await import('./json')).parseJson },
  toml: { title: 'TOML', files: /\.toml$/i, load: async () => (await import('./toml')).parseToml },
  yaml: { title: 'YAML', files: /\.(ya?ml|cff)$/i, load: async () => (await import('./yaml')).parseYaml },
  xml: {
    title: 'XML',
    files: /\.(xml|\w+proj|props|targets|nuspec|pom|plist|\w+manifest)$/i,
    load: async () => (await import('./xml')).parseXml,
  },
  ini: { title: 'INI', files: /\.(ini|cfg|conf|properties|env)$/i, load: async () => (await import('./ini')).parseIni },
  hcl: { title: 'HCL', files: /\.(hcl|tf|tfvars|nomad)$/i, load: async () => (await import('./hcl')).parseHcl },
  makefile: {
    title: 'Makefile',
    files: /^(GNU)?makefile(\.\w+)?$|\.mk$/i,
    load: async () => (await import('./makefile')).parseMakefile,
  },
} satisfies Record<string, { title: string; files: RegExp; load: () => Promise<Parser> }>;

export type FormatName = keyof typeof formats;
export const FORMAT_NAMES = Object.keys(formats) as FormatName[];
