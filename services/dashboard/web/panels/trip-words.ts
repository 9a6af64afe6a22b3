import { stepAfter, stepAt } from '../../../../shared/domain/waits.ts';
import { fixed } from '../../../../shared/look/numbers.ts';
import type { TripRow } from '../../../../shared/store/tables.ts';
import { selectedSide } from '../state/details.ts';

const REASONS = {
  'no-vehicle-near': 'no vehicle near',
  'declined-by-drivers': 'declined by drivers',
  'declined-by-controller': 'declined by the controller',
  'price-too-high': 'turned down the price',
  'wait-too-long': 'turned down the wait',
  'only-avs-near': 'refuses AVs, and no driver was near',
  cancelled: 'cancelled before the vehicle came',
};

export function money(amount: number): string {
  return `${fixed(amount, 2)} ${selectedSide.value.info.value?.currency}`;
}

export function reasonFor({ reason, outcome }: TripRow): string {
  return reason ? REASONS[reason] : outcome;
}

/** The step of the selected run that a minute falls in. */
export function stepOf(minute: number): number {
  return stepAt(minute, selectedSide.value.city.value?.clock.stepMinutes ?? 1);
}

/** The step in which a ride's vehicle is free again. With stages, the drop-off comes part of the way through a step. */
export function freeStepOf({ dropoff_step, dropoff_minute }: TripRow): number {
  const stepMinutes = selectedSide.value.city.value?.clock.stepMinutes ?? 1;
  return Math.max(dropoff_step ?? 0, stepAfter(dropoff_minute ?? 0, stepMinutes));
}

/** Whether the vehicle took it before its last ride or move had ended. */
export function isQueued({ accepted_minute, departed_minute }: TripRow): boolean {
  return (departed_minute ?? 0) > (accepted_minute ?? 0);
}
