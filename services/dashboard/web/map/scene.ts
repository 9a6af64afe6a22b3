import { computed, type ReadonlySignal, signal } from '@preact/signals';
import type { Side } from '../state/sides.ts';
import { view } from '../state/view.ts';
import { fit, project, type Size, throughCamera } from './camera.ts';
import { type Layout, layoutOf, type Point } from './layout.ts';
import { type Dots, driveAt } from './vehicles.ts';

export type Target = { readonly kind: 'zone' | 'drive'; readonly index: number };

/** The fleets that are shown: 0 for HVs and 1 for AVs. */
export const shownFleets = computed(() => [0, 1].filter((fleet) => !view.value.hidden.includes(fleet ? 'avs' : 'hvs')));

/** The geometry of one map: what lies where, for painting and for pointing. */
export class Scene {
  readonly size = signal<Size>({ width: 0, height: 0 });
  readonly layout: ReadonlySignal<Layout | undefined>;
  readonly transform: ReadonlySignal<DOMMatrix>;
  /** The selected zone's number, or -1. */
  readonly selectedZone: ReadonlySignal<number>;
  /** As last painted. */
  dots: Dots | undefined;

  constructor(readonly side: Side) {
    this.layout = computed(() => side.city.value && layoutOf(side.city.value));
    const fitted = computed(() => (this.layout.value ? fit(this.layout.value, this.size.value) : new DOMMatrix()));
    this.transform = computed(() => throughCamera(fitted.value, this.size.value));
    this.selectedZone = computed(() => {
      const { selection } = view.value;
      return side.city.value?.zones.findIndex(({ id }) => selection?.kind === 'zone' && id === selection.id) ?? -1;
    });
  }

  targetAt(pixel: Point): Target | undefined {
    const drive = this.dots ? driveAt(this.dots, pixel, shownFleets.value) : -1;
    if (drive >= 0) return { kind: 'drive', index: drive };
    const point = project(this.transform.value.inverse(), pixel);
    const zone = this.layout.value?.shapes.findIndex(({ holds }) => holds(point)) ?? -1;
    return zone >= 0 ? { kind: 'zone', index: zone } : undefined;
  }

  /** The next zone from the selected one in a direction on screen. With none selected, the next from the middle. */
  zoneToward([right, down]: Point): number {
    const centres = this.layout.value?.shapes.map(({ centre }) => project(this.transform.value, centre)) ?? [];
    const { width, height } = this.size.value;
    const [fromX, fromY] = centres[this.selectedZone.value] ?? [width / 2, height / 2];
    let [best, leastCost] = [Math.max(0, this.selectedZone.value), Infinity];
    centres.forEach(([x, y], zone) => {
      const ahead = (x - fromX) * right + (y - fromY) * down;
      const cost = ahead + 2.5 * Math.abs((x - fromX) * down - (y - fromY) * right);
      if (ahead > 1 && cost < leastCost) [best, leastCost] = [zone, cost];
    });
    return best;
  }
}
