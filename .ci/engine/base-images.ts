import { join } from 'node:path';
import { execute } from './execute.ts';
import { EMPTY_IMAGE, type Image, withLayer } from './image.ts';
import { CHECKOUT } from './paths.ts';
import { afterCommand, afterDownload } from './sandbox.ts';

export interface StandIn {
  readonly description: string;
  make(): Image;
}

/** What takes the place of an image that an engine would pull from a registry. */
export function standInFor(name: string): StandIn {
  const [, node, suite, slim] = name.match(/^node:(\d+)-(bookworm|trixie)(-slim)?$/) ?? [];
  if (node) {
    const compilers = slim ? [] : ['g++', 'make', 'python3'];
    const more = slim ? '' : `, and Debian's ${compilers.join(', ')}`;
    return {
      description: `a minimal Debian ${suite} with the user node (uid 1000), conda-forge's Node ${node}${more}`,
      make: () => (slim ? nodeImage(suite, node) : withCompilers(nodeImage(suite, node), compilers)),
    };
  }
  const [, python] = name.match(/^python:(3\.\d+)-slim$/) ?? [];
  if (python) {
    return {
      description: `a minimal Debian bookworm with conda-forge's Python ${python}`,
      make: () => withConda(debian('bookworm'), `python=${python}`, ['python3']),
    };
  }
  if (/^nats:2\.[\d.]+-alpine$/.test(name)) {
    return { description: "a minimal Debian bookworm with wget and Debian 13's nats-server, 2.10", make: natsImage };
  }
  throw new Error(`.ci/image has no stand-in for the image ${name}. Add one to .ci/engine/base-images.ts.`);
}

function debian(suite: string): Image {
  return withLayer(EMPTY_IMAGE, ['debootstrap', suite], (layer) =>
    // In a namespace of its own, its mounts cannot outlast it.
    execute(['unshare', '--mount', 'debootstrap', '--variant=minbase', suite, layer, 'http://deb.debian.org/debian']),
  );
}

function withPackages(image: Image, packages: readonly string[]): Image {
  const install = `apt-get -qq install --no-install-recommends ${packages.join(' ')} > /dev/null`;
  return afterDownload(image, ['sh', '-c', `apt-get -qq update && ${install}`]);
}

/** Only the named programs come into PATH. */
function withConda(image: Image, spec: string, programs: readonly string[]): Image {
  const unpacked = withLayer(image, ['conda-forge', spec], (layer) =>
    execute([
      ...[
        'micromamba',
        'create',
        '--yes',
        '--quiet',
        '--always-copy',
        '--override-channels',
        '--channel',
        'conda-forge',
      ],
      ...['--prefix', join(layer, 'opt', 'conda'), '--relocate-prefix', '/opt/conda', spec],
    ]),
  );
  return afterCommand(unpacked, ['ln', '-s', ...programs.map((name) => `/opt/conda/bin/${name}`), '/usr/local/bin']);
}

function nodeImage(suite: string, major: string): Image {
  const image = withConda(debian(suite), `nodejs=${major}`, ['node', 'npm', 'npx']);
  // Like the official image, it has no lists of packages, so a line that forgets "apt-get update" fails.
  const finish = 'useradd --uid 1000 --user-group --create-home node && rm -rf /var/lib/apt/lists/*';
  return { ...afterCommand(image, ['sh', '-c', finish]), command: ['node'] };
}

function withCompilers(image: Image, compilers: readonly string[]): Image {
  // node-gyp then takes Node's headers from the disk, and SQLite compiles in a fraction of the time.
  const settings = { npm_config_nodedir: '/opt/conda', CFLAGS: '-O0', CXXFLAGS: '-O0' };
  return { ...withPackages(image, compilers), environment: { ...image.environment, ...settings } };
}

function natsImage(): Image {
  const fetchServer = [process.execPath, join(CHECKOUT, 'scripts', 'fetch-server.mjs'), 'trixie'];
  const image = withLayer(withPackages(debian('bookworm'), ['wget']), 'nats-server of trixie', (layer) =>
    execute([...fetchServer, join(layer, 'usr', 'local', 'bin', 'nats-server')]),
  );
  return { ...image, entrypoint: ['nats-server'] };
}
