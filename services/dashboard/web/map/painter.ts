import { effect, type Signal, signal } from '@preact/signals';
import type { CityInfo, Frame } from '../../api.ts';
import { clamp } from '../format.ts';
import { periodOf } from '../state/period.ts';
import { view } from '../state/view.ts';
import { palette } from '../theme.ts';
import { project, type Sheet, scaleOf } from './camera.ts';
import { colourOf, isOnStreets, valueIn } from './colourings.ts';
import { paintDepots } from './depots.ts';
import { flowsOf, paintFlows } from './flows.ts';
import { paintLabels } from './labels.ts';
import { type Scene, shownFleets } from './scene.ts';
import { paintDrives, paintStreets } from './streets.ts';
import { paintDots, placeDots, routeOf } from './vehicles.ts';

const LONGEST_GLIDE_MS = 2000;
const LETTER_PX = 6.5;
const stillness = matchMedia('(prefers-reduced-motion: reduce)');

/** Keeps three stacked canvases painted, of which only the vehicles' changes between steps. Returns how to stop. */
export function keepPainted(scene: Scene, [zones, vehicles, overlay]: HTMLCanvasElement[]): () => void {
  const progress = signal(1);
  const stops = [
    glide(scene, progress),
    effect(() => paintZones(cleared(zones, scene), scene)),
    effect(() => paintVehicles(cleared(vehicles, scene), scene, progress.value)),
    effect(() => paintOverlay(cleared(overlay, scene), scene)),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

/** Runs through each new step in the time that the last one took to come. After a jump there is nothing to run. */
function glide({ side }: Scene, progress: Signal<number>): () => void {
  let before = { step: Number.NaN, atMs: 0 };
  return effect(() => {
    const step = side.frame.value?.step ?? Number.NaN;
    const atMs = performance.now();
    const durationMs = clamp(atMs - before.atMs, 1, LONGEST_GLIDE_MS);
    const moves = step === before.step + 1 && !stillness.matches;
    before = { step, atMs };
    let pending = 0;
    const tick = (): void => {
      const share = moves ? Math.min(1, (performance.now() - atMs) / durationMs) : 1;
      progress.value = share;
      if (share < 1) pending = requestAnimationFrame(tick);
    };
    tick();
    return () => cancelAnimationFrame(pending);
  });
}

function cleared(canvas: HTMLCanvasElement, scene: Scene): CanvasRenderingContext2D {
  const size = scene.size.value;
  const [width, height] = [size.width, size.height].map((pixels) => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

function inPlane(context: CanvasRenderingContext2D, transform: DOMMatrix, linePx: number): void {
  context.setTransform(context.getTransform().multiply(transform));
  context.lineWidth = linePx / scaleOf(transform);
  context.lineJoin = 'round';
}

function paintZones(context: CanvasRenderingContext2D, { layout, transform, side }: Scene): void {
  const [colours, streets, pixel] = [palette.value, layout.value?.streets, 1 / scaleOf(transform.value)];
  inPlane(context, transform.value, 0.8);
  context.strokeStyle = `${colours.muted}${streets ? '22' : '55'}`;
  layout.value?.shapes.forEach(({ path }, zone) => {
    context.fillStyle = colourOf(isOnStreets.value ? 0 : (valueIn(side, zone) ?? 0));
    context.fill(path, 'evenodd');
    context.stroke(path);
  });
  if (!streets) return;
  const drives = isOnStreets.value ? periodOf(side)?.drives : undefined;
  context.globalAlpha = drives ? 0.45 : 1;
  paintStreets(context, streets, pixel);
  context.globalAlpha = 1;
  if (drives) paintDrives(context, streets, drives, pixel);
}

function paintVehicles(context: CanvasRenderingContext2D, scene: Scene, progress: number): void {
  const [layout, frame, transform] = [scene.layout.value, scene.side.frame.value, scene.transform.value];
  scene.dots = layout && frame && placeDots(layout, frame, frame.step + progress, transform);
  if (!layout || !frame || !scene.dots) return;
  paintDots(context, scene.dots, shownFleets.value);
  const drive = selectedDrive(scene, frame);
  if (drive < 0) return;
  context.strokeStyle = palette.value.ink;
  context.lineWidth = 2;
  context.beginPath();
  context.arc(scene.dots.x[drive], scene.dots.y[drive], scene.dots.radius + 5, 0, 2 * Math.PI);
  context.stroke();
  context.setLineDash([5, 4]);
  context.beginPath();
  for (const point of routeOf(layout, frame.drives, drive).flat()) context.lineTo(...project(transform, point));
  context.stroke();
}

function selectedDrive({ side }: Scene, { drives }: Frame): number {
  const { selection } = view.value;
  if (!selection || selection.kind === 'zone' || selection.compared !== side.compared) return -1;
  return drives[selection.kind].indexOf(Number(selection.id));
}

function paintOverlay(context: CanvasRenderingContext2D, scene: Scene): void {
  const [layout, frame, transform] = [scene.layout.value, scene.side.frame.value, scene.transform.value];
  if (!layout) return;
  const zone = scene.selectedZone.value;
  const sheet = { context, layout, transform, colours: palette.value };
  if (frame && !view.value.hidden.includes('flows')) paintFlows(sheet, flowsOf(frame.drives, shownFleets.value, zone));
  const city = scene.side.city.value;
  if (city && !layout.geographic) paintNames(sheet, city);
  else if (city) paintLabels(sheet, city, scene.size.value);
  if (frame) paintDepots(sheet, frame);
  if (zone < 0) return;
  inPlane(context, transform, 2.5);
  context.strokeStyle = palette.value.ink;
  context.stroke(layout.shapes[zone].path);
}

/** In rows, a zone cannot be known by its shape. */
function paintNames({ context, layout, transform, colours }: Sheet, { zones }: CityInfo): void {
  context.font = '500 12px Inter, system-ui, sans-serif';
  context.fillStyle = colours.ink;
  zones.forEach(({ id, name = id }, number) => {
    const [[left, top], [right]] = layout.shapes[number].rings[0].map((corner) => project(transform, corner));
    const roomPx = right - left - 8;
    const letters = Math.floor(roomPx / LETTER_PX);
    if (letters < Math.min(4, name.length)) return;
    context.fillText(name.length > letters ? `${name.slice(0, letters - 1)}…` : name, left + 4, top + 14, roomPx);
  });
}
