import { computed } from '@preact/signals';
import { MEASURE_KEYS, MEASURES, type MeasureKey, type Measures } from '../../../../shared/protocol/measure-table.ts';
import type { Frame } from '../../api.ts';
import { latest } from './latest.ts';
import { pathOf, request } from './server.ts';
import { main, other, type Side, shownStep } from './sides.ts';
import { view } from './view.ts';

/** The run on screen that was forked from the other, if one was. */
const fork = computed(() => {
  const [first, second] = [main.info.value, other.info.value];
  if (!first || !second) return undefined;
  if (second.parent?.run === first.run) return second;
  return first.parent?.run === second.run ? first : undefined;
});

/** The step at which it was, or 0. */
export const forkStep = computed(() => fork.value?.parent?.atStep ?? 0);

/** Read from the fork, as its parent's file may be of an earlier format, with fewer measures. */
const before = latest(
  () => {
    const [info, step] = [fork.value, forkStep.value];
    return info && step > 0 && info.steps >= step ? pathOf(info.run, 'steps', step - 1) : null;
  },
  (path) => request<Frame>(path),
);

/** The measures that both runs had at the fork, if they are to be counted from there. */
export const atFork = computed(() => {
  const frame = before.result.value?.answer;
  return view.value.since === 'fork' && frame?.step === forkStep.value - 1 && shownStep.value >= forkStep.value
    ? frame.measures
    : undefined;
});

/** NaN for a percentile, a spread or a peak, which cannot be taken apart. */
export function measuresOf({ frame, timeline }: Side): Measures | undefined {
  const [now, then] = [frame.value?.measures, atFork.value];
  if (!now || !then) return now;
  const gained = (of: (measures: Measures) => number): number => of(now) - of(then);
  const added = (key: MeasureKey): number => {
    if (!MEASURES[key].isTotal) return Number.NaN;
    // A count can fall: a request that was waiting at the fork counted as unserved there, and may have been served since.
    return MEASURES[key].unit === '' ? Math.max(0, now[key] - then[key]) : now[key] - then[key];
  };
  const sums = Object.fromEntries(MEASURE_KEYS.map((key) => [key, added(key)])) as Measures;
  const occupied = (until: number): number =>
    timeline.value.steps
      .slice(0, until)
      .reduce((total, row) => total + row.measured * (row.occupied_avs + row.occupied_hvs), 0);
  const [occupiedNow, occupiedThen] = [occupied(shownStep.value + 1), occupied(forkStep.value)];
  const [timeNow, timeThen] = [occupiedNow / now.utilisation, occupiedThen / then.utilisation || 0];
  const shareOfTime = (key: MeasureKey): number => (now[key] * timeNow - then[key] * timeThen) / (timeNow - timeThen);
  const meanOver = (key: MeasureKey, whole: MeasureKey): number =>
    gained((each) => each[key] * each[whole]) / sums[whole];
  const meanOfServed = (key: MeasureKey): number => meanOver(key, 'served');
  return {
    ...sums,
    stillWaiting: now.stillWaiting,
    acceptanceRate: sums.served / sums.requests,
    meanWaitMinutes: meanOfServed('meanWaitMinutes'),
    meanAcceptMinutes: meanOfServed('meanAcceptMinutes'),
    meanArriveMinutes: meanOfServed('meanArriveMinutes'),
    meanKerbMinutes: meanOfServed('meanKerbMinutes'),
    driverEarningsPerHour:
      sums.driverEarnings / gained((each) => each.driverEarnings / each.driverEarningsPerHour || 0),
    utilisation: shareOfTime('utilisation'),
    pickupTimeShare: shareOfTime('pickupTimeShare'),
    kerbTimeShare: shareOfTime('kerbTimeShare'),
    avUtilisation: meanOver('avUtilisation', 'avHours'),
    hvUtilisation: meanOver('hvUtilisation', 'hvHours'),
    avTripsPerHour: sums.servedByAvs / sums.avHours,
    hvTripsPerHour: sums.servedByHvs / sums.hvHours,
    avMeanWaitMinutes: meanOver('avMeanWaitMinutes', 'servedByAvs'),
    hvMeanWaitMinutes: meanOver('hvMeanWaitMinutes', 'servedByHvs'),
  };
}
