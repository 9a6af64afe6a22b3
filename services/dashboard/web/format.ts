import { minuteOfDay, timeOfDay } from '../../../shared/scenario/clock.ts';
import type { CityInfo, RunInfo } from '../api.ts';

/** The time of day at which a step starts. */
export function timeAt({ clock }: CityInfo, step: number): string {
  return timeOfDay(minuteOfDay(clock.start) + step * clock.stepMinutes + 1e-9);
}

export function zoneName({ zones }: CityInfo, id: string): string {
  return zones.find((zone) => zone.id === id)?.name ?? `Zone ${id}`;
}

export function runName({ file, parent }: RunInfo): string {
  return parent ? `${file}, forked at step ${parent.atStep}` : file;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
