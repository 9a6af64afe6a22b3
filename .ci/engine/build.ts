import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { standInFor } from './base-images.ts';
import { copyContext } from './context.ts';
import { type Action, parseDockerfile } from './dockerfile.ts';
import { EMPTY_IMAGE, type Image } from './image.ts';
import { statePath } from './paths.ts';
import { afterCommand, afterDownload, layerOptions } from './sandbox.ts';

/** Below /dev, a mount leaves nothing in the layer. */
const SOURCE = '/dev/source';

/** Docker's COPY of one path: a folder gives its contents, and missing parents are made. */
const COPY = `
  source=$1 target=$2 && shift 2
  if [ -d "$source" ]; then source=$source/. target=$target/; fi
  mkdir -p "$(dirname "$target.")" && cp --archive "$@" "$source" "$target"`;

/** Enacts each line of a Dockerfile, says so on standard error, and returns the last stage. */
export function build(folder: string, dockerfile: string): Image {
  const lines = parseDockerfile(readFileSync(join(folder, dockerfile), 'utf8'));
  const context = mkdtempSync(statePath('context-'));
  const stages = new Map<string | null, Image>();
  let stage: string | null = null;
  try {
    copyContext(folder, context);
    for (const { number, text, action } of lines) {
      console.error(`${dockerfile}:${number}: ${text}`);
      if (action.kind === 'FROM') stage = action.stage;
      try {
        stages.set(stage, enact(action, stages.get(stage) ?? EMPTY_IMAGE, context, stages));
      } catch (error) {
        throw new Error(`${dockerfile}:${number} failed: ${(error as Error).message}`);
      }
    }
    return stages.get(stage) ?? EMPTY_IMAGE;
  } finally {
    rmSync(context, { recursive: true });
  }
}

function enact(action: Action, image: Image, context: string, stages: ReadonlyMap<string | null, Image>): Image {
  switch (action.kind) {
    case 'FROM': {
      const standIn = standInFor(action.image);
      console.error(`  Not enacted, as no image is pulled. In its place: ${standIn.description}.`);
      return standIn.make();
    }
    case 'RUN':
      return afterDownload(image, action.command);
    case 'COPY': {
      const copyOne = (into: Image, source: string): Image => {
        const command = ['sh', '-c', COPY, 'COPY', posix.join(SOURCE, source), action.target];
        if (action.from === undefined) {
          const options = ['--ro-bind', context, SOURCE];
          return afterCommand(into, [...command, '--no-preserve=ownership'], options, fingerprint(context, source));
        }
        const from = stages.get(action.from);
        if (!from) throw new Error(`No earlier stage is named ${action.from}.`);
        return afterCommand(into, command, [...layerOptions(from), '--ro-overlay', SOURCE], from.layers);
      };
      return { ...action.sources.reduce(copyOne, { ...image, user: 'root' }), user: image.user };
    }
    case 'WORKDIR': {
      const workdir = posix.resolve(image.workdir, action.value);
      return { ...afterCommand({ ...image, user: 'root' }, ['mkdir', '-p', workdir]), user: image.user, workdir };
    }
    case 'ENV':
      return { ...image, environment: { ...image.environment, ...action.variables } };
    case 'USER':
      return { ...image, user: action.value };
    case 'ENTRYPOINT':
      return { ...image, entrypoint: action.command };
    case 'CMD':
      return { ...image, command: action.command };
  }
}

function fingerprint(context: string, source: string): string {
  const path = join(context, source);
  if (!existsSync(path)) throw new Error(`The context has no ${source}. If it exists, let it in with .dockerignore.`);
  const stats = statSync(path);
  const hash = createHash('sha256').update(`${source} ${stats.mode}`);
  if (stats.isFile()) hash.update(readFileSync(path));
  else for (const name of readdirSync(path).sort()) hash.update(fingerprint(context, join(source, name)));
  return hash.digest('hex');
}
