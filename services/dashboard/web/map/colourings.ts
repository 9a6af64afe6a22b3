import { computed } from '@preact/signals';
import type { ZoneRow } from '../../../../shared/store/tables.ts';
import type { ZoneFrame } from '../../api.ts';
import { main, other } from '../state/sides.ts';
import { type View, view } from '../state/view.ts';
import type { Palette } from '../theme.ts';

export interface Colouring {
  readonly label: string;
  readonly meaning: string;
  /** Words for the legend's ends. */
  readonly ends?: readonly [string, string];
  readonly decimals: number;
  /** The scale reaches at least this far, so that a quiet step does not look dramatic. */
  readonly leastReach: number;
  read(zone: ZoneFrame): number | null;
}

function unservedIn(zone: ZoneRow): number {
  return zone.no_vehicle_near + zone.declined_by_drivers + zone.declined_by_controller;
}

export const COLOURINGS: Record<View['colour'], Colouring> = {
  imbalance: {
    label: 'Shortage and surplus',
    meaning: 'Unserved requests less idle vehicles',
    ends: ['surplus', 'shortage'],
    decimals: 0,
    leastReach: 5,
    read: (zone) => zone.imbalance,
  },
  demand: {
    label: 'Demand',
    meaning: 'Requests made in the step',
    decimals: 0,
    leastReach: 5,
    read: (zone) => zone.requests,
  },
  unserved: {
    label: 'Unserved requests',
    meaning: 'Requests left unserved in the step',
    decimals: 0,
    leastReach: 5,
    read: unservedIn,
  },
  wait: {
    label: 'Waiting time',
    meaning: 'Mean minutes to pickup, blank if nobody was served',
    decimals: 1,
    leastReach: 5,
    read: (zone) => zone.mean_wait_minutes,
  },
  value: {
    label: 'Zone value φ',
    meaning: 'What being in the zone is worth to a driver, in money',
    decimals: 2,
    leastReach: 1,
    read: (zone) => zone.zone_value,
  },
};

export const colouring = computed(() => COLOURINGS[view.value.colour]);

export interface Scale {
  readonly least: number;
  readonly most: number;
}

/** One scale for both maps. Its ends are round numbers, so it seldom moves while a run plays. */
export const scale = computed((): Scale => {
  const { read, leastReach, ends } = colouring.value;
  const values = [main, other].flatMap(({ frame }) => frame.value?.zones.map((zone) => read(zone) ?? 0) ?? []);
  const reach = (size: number): number => roundUp(Math.max(size, leastReach));
  const least = Math.min(0, ...values);
  return { least: least < 0 || ends ? -reach(-least) : 0, most: reach(Math.max(0, ...values)) };
});

function roundUp(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((digit) => digit * power >= size) ?? 10);
}

export function colourOf(value: number, { least, most }: Scale, { land, high, low }: Palette): string {
  const [end, share] = value < 0 ? [low, value / least] : [high, value / most];
  return `rgb(${land.map((channel, index) => Math.round(channel + (end[index] - channel) * share ** 0.7)).join(' ')})`;
}
