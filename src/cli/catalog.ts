import type { CommandDefinition } from './command.ts';

export interface CatalogEntry {
  readonly name: string;
  readonly alias?: string;
  readonly summary: string;
  /** A command's code starts only when it is run. */
  load(): Promise<{ command: CommandDefinition<never> }>;
}

const entry = (name: string, summary: string, alias?: string): CatalogEntry => ({
  name,
  summary,
  ...(alias && { alias }),
  load: () => import(`./commands/${name}.ts`),
});

export const CATALOG: readonly CatalogEntry[] = [
  entry('freeze', 'print what is installed as requirements; --min for just what you asked for'),
  entry('list', 'list the installed packages, or the outdated ones'),
  entry('tree', 'show what requires what, as text, data or a picture'),
  entry('why', 'show why a package is installed'),
  entry('orphans', 'find packages that nothing asked for or needs'),
  entry('check', 'verify requirements, installed files or a lock'),
  entry('diff', 'compare two environments, reports or locks'),
  entry('inspect', "print pip's inspect report"),
  entry('report', 'record an environment for the archive, or as an SBOM'),
  entry('lock', 'write a lock file of the environment as installed'),
  entry('audit', 'look up known vulnerabilities'),
  entry('min-pip', 'find the oldest pip that can install this environment'),
  entry('thank', 'show where to thank and support the maintainers', 'fund'),
  entry('completion', 'print a completion script for bash, zsh or fish'),
];
