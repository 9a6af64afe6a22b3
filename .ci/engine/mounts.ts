import { existsSync, mkdirSync, rmSync } from 'node:fs';
import type { Mount } from './compose-file.ts';
import { execute } from './execute.ts';
import type { Image } from './image.ts';
import { statePath } from './paths.ts';
import { sandboxed } from './sandbox.ts';

/** Bubblewrap's options for a mount, whose source is made as an engine makes it if it is missing. */
export function mountOptions(project: string, image: Image, mount: Mount): string[] {
  const source = mount.type === 'bind' ? mount.source : statePath('volumes', project, mount.source);
  if (!existsSync(source)) {
    mkdirSync(source, { recursive: true });
    if (mount.type === 'volume') {
      // A new volume takes the owner and the contents of the image's folder.
      const copy = ['sh', '-c', '[ ! -d "$0" ] || cp --archive "$0/." /dev/volume', mount.target];
      execute(sandboxed({ ...image, user: 'root' }, copy, ['--bind', source, '/dev/volume']));
    }
  }
  return [mount.read_only ? '--ro-bind' : '--bind', source, mount.target];
}

export function removeVolumes(project: string): void {
  rmSync(statePath('volumes', project), { recursive: true, force: true });
}
