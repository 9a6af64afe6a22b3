import { computed } from '@preact/signals';
import type { ZoneSums } from '../../api.ts';
import { periodOf, reach } from '../state/period.ts';
import { main, other, type Side } from '../state/sides.ts';
import { type View, view } from '../state/view.ts';
import { palette } from '../theme.ts';

export interface Colouring {
  readonly label: string;
  readonly meaning: string;
  /** Where there are streets, they are coloured in place of the zones. */
  readonly onStreets?: string;
  /** Words for the legend's ends. */
  readonly ends?: readonly [string, string];
  readonly decimals: number;
  /** Without one, it is the zone's value in the step on screen. */
  readonly sum?: keyof ZoneSums;
}

export const COLOURINGS: Record<View['colour'], Colouring> = {
  imbalance: {
    label: 'Shortage and surplus',
    meaning: 'Requests, less the rides that end there',
    ends: ['surplus', 'shortage'],
    decimals: 0,
    sum: 'shortage',
  },
  demand: { label: 'Demand', meaning: 'Requests made', decimals: 0, sum: 'requests' },
  unserved: {
    label: 'Lost trips',
    meaning: 'Requests whose passengers gave up or cancelled',
    decimals: 0,
    sum: 'lost',
  },
  wait: { label: 'Waiting time', meaning: 'Mean minutes to pickup', decimals: 1, sum: 'waitMinutes' },
  idle: { label: 'Idle vehicles', meaning: 'Mean number free to be matched', decimals: 1, sum: 'idle' },
  empty: {
    label: 'Driving empty',
    meaning: 'Km of empty drives that set off there',
    onStreets: 'Empty drives along each street',
    decimals: 0,
    sum: 'emptyKm',
  },
  loaded: {
    label: 'Driving with passengers',
    meaning: 'Km of rides that start there',
    onStreets: 'Rides along each street',
    decimals: 0,
    sum: 'loadedKm',
  },
  value: {
    label: 'Worth to a driver',
    meaning: 'Money that being there is worth',
    ends: ['less', 'more'],
    decimals: 2,
  },
};

export const colouring = computed(() => COLOURINGS[view.value.colour]);
export const isOnStreets = computed(() => Boolean(colouring.value.onStreets && main.city.value?.streets));

export function valueIn(side: Side, zone: number): number | null {
  const { sum } = colouring.value;
  return (sum ? periodOf(side)?.zones[zone][sum] : side.frame.value?.zones[zone].zone_value) ?? null;
}

/** So that a quiet run does not look dramatic. */
const LEAST_REACH = 2;
let held = { of: '', most: 0 };

/** One scale for both maps and for every step. Where the server cannot foretell it, it only ever grows. */
export const scale = computed((): { least: number; most: number } => {
  const { sum, ends } = colouring.value;
  const sizes = [main, other].flatMap((side) => {
    if (!isOnStreets.value) return side.city.value?.zones.map((_, zone) => Math.abs(valueIn(side, zone) ?? 0)) ?? [];
    const used = Float64Array.from(periodOf(side)?.drives ?? [])
      .filter(Boolean)
      .sort();
    return used[Math.floor(0.99 * used.length)] ?? 0;
  });
  const foretold = sum && !isOnStreets.value ? reach.value.map((each) => each[sum]) : [];
  const { colour, period, run, compare } = view.value;
  const of = sum && !isOnStreets.value ? '' : [colour, period, run, compare].join();
  const most = Math.max(LEAST_REACH, ...(foretold.length > 0 ? foretold : sizes), of && of === held.of ? held.most : 0);
  held = { of, most };
  return { least: ends ? -roundUp(most) : 0, most: roundUp(most) };
});

function roundUp(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 1.5, 2, 3, 5].find((digit) => digit * power >= size) ?? 10);
}

export function colourOf(value: number): string {
  const { least, most } = scale.value;
  const { land, high, low } = palette.value;
  const [end, share] = value < 0 ? [low, value / least] : [high, value / most];
  return `rgb(${land.map((channel, index) => Math.round(channel + (end[index] - channel) * Math.min(1, share) ** 0.6)).join(' ')})`;
}
