import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { fixed } from '../../../../shared/look/numbers.ts';
import { zoneName } from '../format.ts';
import type { Side } from '../state/sides.ts';
import { select, show } from '../state/view.ts';
import { panBy, zoomBy } from './camera.ts';
import { colouring, valueIn } from './colourings.ts';
import type { Point } from './layout.ts';
import { MapCaption, MapMessage } from './map-caption.tsx';
import { keepPainted } from './painter.ts';
import { Scene, type Target } from './scene.ts';

const DIRECTIONS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const DRAG_PX = 4;

export function MapView({ side }: { side: Side }): JSX.Element {
  const scene = useMemo(() => new Scene(side), [side]);
  const surface = useRef<HTMLDivElement>(null);
  const draggedPx = useRef(0);
  const pointer = useSignal<Point | null>(null);

  useEffect(() => {
    const element = surface.current as HTMLDivElement;
    const observer = new ResizeObserver(() => {
      scene.size.value = { width: element.clientWidth, height: element.clientHeight };
    });
    observer.observe(element);
    const stop = keepPainted(scene, [...element.querySelectorAll('canvas')]);
    return () => {
      observer.disconnect();
      stop();
    };
  }, [scene]);

  const choose = (target: Target | undefined): void => {
    const { compared, city, frame } = side;
    const id =
      target?.kind === 'zone'
        ? city.value?.zones[target.index].id
        : target && frame.value?.drives.vehicle[target.index];
    if (id === undefined) show({ selection: null });
    else select({ kind: target?.kind === 'zone' ? 'zone' : 'vehicle', id: String(id), compared });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in DIRECTIONS) choose({ kind: 'zone', index: scene.zoneToward(DIRECTIONS[event.key]) });
    else if (event.key === 'Escape') choose(undefined);
    else if (['+', '=', '-'].includes(event.key)) zoomBy(event.key === '-' ? 1 / 1.5 : 1.5);
    else return;
    event.preventDefault();
  };
  const onPointerMove = (event: PointerEvent): void => {
    pointer.value = event.buttons === 1 ? null : [event.offsetX, event.offsetY];
    if (event.buttons !== 1) return;
    draggedPx.current += Math.hypot(event.movementX, event.movementY);
    if (draggedPx.current > DRAG_PX) panBy(event.movementX, event.movementY);
  };
  const onWheel = (event: WheelEvent): void => {
    const { width, height } = scene.size.value;
    event.preventDefault();
    zoomBy(Math.exp(-event.deltaY / 400), [event.offsetX - width / 2, event.offsetY - height / 2]);
  };

  return (
    <div class="map">
      <MapCaption side={side} />
      <div
        ref={surface}
        class="surface"
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys move between zones
        tabIndex={0}
        aria-label={`Map of run ${side.compared ? 'B' : 'A'}. Arrow keys select a zone, and plus and minus zoom.`}
        onKeyDown={onKeyDown}
        onWheel={onWheel}
        onPointerMove={onPointerMove}
        onPointerDown={() => {
          draggedPx.current = 0;
        }}
        onPointerLeave={() => {
          pointer.value = null;
        }}
        onClick={(event) => draggedPx.current <= DRAG_PX && choose(scene.targetAt([event.offsetX, event.offsetY]))}
      >
        <canvas />
        <canvas />
        <canvas />
        <North scene={scene} />
        <small class="credit">{side.city.value?.streets?.credit}</small>
        {pointer.value && <Tip scene={scene} pixel={pointer.value} />}
        <MapMessage side={side} />
      </div>
    </div>
  );
}

function North({ scene }: { scene: Scene }): JSX.Element | null {
  const { a, b } = scene.transform.value;
  if (Math.abs(b) < 1e-9) return null;
  return (
    <div class="north">
      <span style={{ rotate: `${Math.atan2(b, a)}rad` }}>↑</span>N
    </div>
  );
}

function Tip({ scene, pixel }: { scene: Scene; pixel: Point }): JSX.Element | null {
  const [target, city, frame] = [scene.targetAt(pixel), scene.side.city.value, scene.side.frame.value];
  if (!target || !city || !frame) return null;
  const { kind, index } = target;
  const { drives } = frame;
  const nameOf = (zone: number): string => zoneName(city, city.zones[zone].id);
  const { label, decimals } = colouring.value;
  const value = kind === 'zone' ? valueIn(scene.side, index) : null;
  const [title, detail] =
    kind === 'zone'
      ? [nameOf(index), `${label}: ${value === null ? 'none' : fixed(value, decimals)}`]
      : [
          `${drives.automated[index] ? 'AV' : 'Driver'} ${drives.vehicle[index]}`,
          `${drives.request[index] < 0 ? 'Driving empty' : 'On a trip'} to ${nameOf(drives.to[index])}`,
        ];
  const { width, height } = scene.size.value;
  const away = (at: number, size: number): string => (at > size / 2 ? 'calc(-100% - 12px)' : '12px');
  const translate = `${away(pixel[0], width)} ${away(pixel[1], height)}`;
  return (
    <div class="tip" style={{ left: `${pixel[0]}px`, top: `${pixel[1]}px`, translate }}>
      <strong>{title}</strong>
      {detail}
    </div>
  );
}
