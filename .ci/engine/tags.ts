import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Image } from './image.ts';
import { statePath } from './paths.ts';

export function tag(name: string, image: Image): void {
  writeFileSync(statePath('images', name), JSON.stringify(image));
}

export function tagged(name: string): Image {
  const file = statePath('images', name);
  if (!existsSync(file)) throw new Error(`There is no image ${name}. Build it with: docker compose build`);
  return JSON.parse(readFileSync(file, 'utf8'));
}
