import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './paths.ts';

export interface Image {
  /** Folders that lie one upon another, lowest first. Each is named after all that went into it. */
  readonly layers: readonly string[];
  readonly environment: Readonly<Record<string, string>>;
  readonly user: string;
  readonly workdir: string;
  readonly entrypoint: readonly string[];
  readonly command: readonly string[];
}

export const EMPTY_IMAGE: Image = {
  layers: [],
  environment: { PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin' },
  user: 'root',
  workdir: '/',
  entrypoint: [],
  command: [],
};

/** The image with one more layer, which `fill` makes unless one was made before from the same image and inputs. */
export function withLayer(image: Image, inputs: unknown, fill: (layer: string, scratch: string) => void): Image {
  const hash = createHash('sha256').update(JSON.stringify([image, inputs]));
  const name = hash.digest('hex').slice(0, 16);
  if (!existsSync(layerPath(name))) {
    mkdirSync(layerPath(''), { recursive: true });
    const unfinished = mkdtempSync(layerPath('unfinished-'));
    try {
      const [layer, scratch] = [join(unfinished, 'layer'), join(unfinished, 'scratch')];
      for (const folder of [layer, scratch]) mkdirSync(folder);
      fill(layer, scratch);
      renameSync(layer, layerPath(name));
    } finally {
      rmSync(unfinished, { recursive: true, force: true });
    }
  }
  return { ...image, layers: [...image.layers, name] };
}

export function layerPath(name: string): string {
  return join(CACHE, 'layers', name);
}
