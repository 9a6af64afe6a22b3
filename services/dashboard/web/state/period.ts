import { computed } from '@preact/signals';
import { minuteOfDay } from '../../../../shared/scenario/clock.ts';
import type { Period, Reach } from '../../api.ts';
import { latest } from './latest.ts';
import { pathOf, request } from './server.ts';
import { isGrowing, main, other, type Side, shownStep } from './sides.ts';
import { view } from './view.ts';

/** A growing run's long periods are fetched again after so many steps, and its scale after so many. */
const REFRESH_STEPS = { period: 5, reach: 60 };

/** The steps of each period, and the first step at which one begins. Nothing where the period does not follow the step. */
const beat = computed(() => {
  const [{ period }, clock] = [view.value, main.city.value?.clock];
  if (period === 'step') return { every: 1, from: 0 };
  if (period !== 'hour' || !clock) return undefined;
  const every = Math.max(1, Math.round(60 / clock.stepMinutes));
  return { every, from: Math.round((60 - (minuteOfDay(clock.start) % 60)) / clock.stepMinutes) % every };
});

/** The steps that the map's colours cover. `to` is left out. Two runs are cut to the same. */
export const span = computed((): { from: number; to: number } => {
  const known = Math.max(
    shownStep.value + 1,
    Math.min(main.info.value?.steps ?? 0, other.info.value?.steps ?? Infinity),
  );
  if (beat.value) {
    const { every, from } = beat.value;
    const first = from + every * Math.floor((shownStep.value - from) / every);
    return { from: Math.max(0, first), to: Math.min(known, first + every) };
  }
  const [from = 0, to = known] = view.value.period.match(/\d+/g)?.map(Number) ?? [];
  return { from: Math.min(from, known), to: Math.min(to, known) };
});

const runs = computed(() => [main, other].map(({ info }) => info.value?.run ?? null));
const growing = computed(() => [main, other].some(({ info }) => isGrowing(info.value)));

const periods = latest(
  () => {
    const [{ from, to }, { colour }] = [span.value, view.value];
    const { period: every } = REFRESH_STEPS;
    const streets = main.city.value?.streets && (colour === 'empty' || colour === 'loaded') ? `&streets=${colour}` : '';
    const end = growing.value && to - from > 2 * every ? to - (to % every) : to;
    return shownStep.value < 0 || !main.city.value
      ? null
      : { runs: runs.value, streets, period: view.value.period, query: `?from=${from}&to=${end}${streets}` };
  },
  ({ runs, query }) =>
    Promise.all(runs.map((run) => (run ? request<Period>(pathOf(run, 'period') + query) : undefined))),
);

export function periodOf({ compared, info }: Side): Period | undefined {
  const { question, answer } = periods.result.value ?? {};
  const side = Number(compared);
  const period = answer?.[side];
  if (!period || question?.period !== view.value.period || question.runs[side] !== info.value?.run) return undefined;
  return question.streets.endsWith(`=${view.value.colour}`) ? period : { zones: period.zones };
}

const reaches = latest(
  () => {
    const steps = main.info.value?.steps ?? 0;
    const age = growing.value
      ? Math.ceil(steps < REFRESH_STEPS.reach ? Math.log2(steps + 1) : steps / REFRESH_STEPS.reach + 6)
      : -1;
    return beat.value && steps > 0 ? { runs: runs.value, age, ...beat.value } : null;
  },
  ({ runs, every, from }) =>
    Promise.all(
      runs.flatMap((run) => (run ? request<Reach>(`${pathOf(run, 'reach')}?every=${every}&from=${from}`) : [])),
    ),
);

/** For periods that follow the step: each run's largest sums in any of them. */
export const reach = computed(() => {
  const result = reaches.result.value;
  return beat.value && result?.question.every === beat.value.every ? result.answer : [];
});
