import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from './execute.ts';
import { type Image, layerPath, withLayer } from './image.ts';
import { TOOLS } from './paths.ts';

/** What Docker leaves to root in a container, less the making of devices and of raw sockets. */
const CAPABILITIES =
  'CHOWN DAC_OVERRIDE FOWNER FSETID KILL SETGID SETUID SETPCAP SETFCAP NET_BIND_SERVICE SYS_CHROOT AUDIT_WRITE';

/** Bubblewrap's options for an image's layers, to be followed by one that says where they go. */
export function layerOptions(image: Image): string[] {
  return image.layers.flatMap((name) => ['--overlay-src', layerPath(name)]);
}

/**
 * The command line that runs `command` as the image's user, where the image's files are all that it sees.
 * `options` are bubblewrap's. Unless `root` says where writes go, they are thrown away.
 */
export function sandboxed(
  image: Image,
  command: readonly string[],
  options: readonly string[] = [],
  root: readonly string[] = ['--tmp-overlay', '/'],
): string[] {
  return [
    join(TOOLS, 'bwrap'),
    ...['--unshare-pid', '--unshare-ipc', '--unshare-uts', '--cap-drop', 'ALL'],
    ...CAPABILITIES.split(' ').flatMap((name) => ['--cap-add', `CAP_${name}`]),
    ...[...layerOptions(image), ...root, '--proc', '/proc', '--dev', '/dev', ...options],
    ...['--chdir', image.workdir, ...asUser(image, command)],
  ];
}

/** For use among the image's files: the command with the image's user and environment, and nothing of the caller's. */
export function asUser({ user, environment }: Image, command: readonly string[]): string[] {
  const [owner, group = owner] = user.split(':');
  const variables = Object.entries({ HOME: owner === 'root' ? '/root' : `/home/${owner}`, ...environment });
  return [
    ...['/usr/bin/setpriv', '--reuid', owner, '--regid', group, '--clear-groups', '--inh-caps=-all', '--no-new-privs'],
    ...['/usr/bin/env', '--ignore-environment', ...variables.map((pair) => pair.join('=')), ...command],
  ];
}

/** The image with a layer of what the command writes. `inputs` stand for whatever the `options` let it read. */
export function afterCommand(
  image: Image,
  command: readonly string[],
  options: readonly string[] = [],
  inputs: unknown = null,
): Image {
  return withLayer(image, [command, inputs], (layer, scratch) =>
    execute(sandboxed(image, command, options, ['--overlay', layer, scratch, '/'])),
  );
}

/** As `afterCommand`, for a command that finds and trusts package registries as this machine does. */
export function afterDownload(image: Image, command: readonly string[]): Image {
  const names = ['/etc/hosts', '/etc/resolv.conf'].flatMap((path) => ['--ro-bind', path, path]);
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!extra || !existsSync(extra)) return afterCommand(image, command, names);
  // Below /dev, a mount leaves nothing in the layer.
  const trusting = ['env', 'NODE_EXTRA_CA_CERTS=/dev/certificates', ...command];
  return afterCommand(image, trusting, [...names, '--ro-bind', extra, '/dev/certificates']);
}
