import { computed, effect, type ReadonlySignal } from '@preact/signals';
import type { CityInfo, Frame, RunInfo, Timeline } from '../../api.ts';
import { latest } from './latest.ts';
import { pathOf, request, runs } from './server.ts';
import { show, view } from './view.ts';

/** One of the two runs that can be on screen. */
export interface Side {
  readonly compared: boolean;
  readonly info: ReadonlySignal<RunInfo | undefined>;
  readonly city: ReadonlySignal<CityInfo | undefined>;
  readonly timeline: ReadonlySignal<Timeline>;
  readonly frame: ReadonlySignal<Frame | undefined>;
  readonly error: ReadonlySignal<string | null>;
}

const NO_STEPS: Timeline = { steps: [], marks: [] };

const infos = (['run', 'compare'] as const).map((key) =>
  computed(() => runs.value?.find(({ run }) => run === view.value[key])),
);

effect(() => {
  if (view.value.run === null && runs.value?.length) show({ run: runs.value[0].run });
});

/** The last step that every run on screen has, or -1. */
export const lastCommonStep = computed(
  () => Math.min(infos[0].value?.steps ?? 0, infos[1].value?.steps ?? Infinity) - 1,
);

/** A live run is followed past the end of one that it is compared with. */
const latestStep = computed(() => {
  const [first, second] = infos.map(({ value }) => value);
  return first && isGrowing(first) && second?.phase === 'finished' ? first.steps - 1 : lastCommonStep.value;
});

export const wantedStep = computed(() =>
  Math.min(view.value.step ?? Math.max(0, latestStep.value), (infos[0].value?.steps ?? 0) - 1),
);

/** Both runs' frames arrive together, so a difference is never taken between two steps. */
const frames = latest(
  () => {
    const step = wantedStep.value;
    return step < 0 ? null : { step, runs: infos.map(({ value }) => (value && step < value.steps ? value.run : null)) };
  },
  ({ step, runs }) => Promise.all(runs.map((run) => (run ? request<Frame>(pathOf(run, 'steps', step)) : undefined))),
);

function sideOf(index: number): Side {
  const info = infos[index];
  const run = computed(() => info.value?.run ?? null);
  const city = latest(
    () => run.value,
    (id) => request<CityInfo>(pathOf(id, 'city')),
  );
  const timeline = latest(
    () => (info.value ? { run: info.value.run, steps: info.value.steps } : null),
    timelineLoader(),
  );
  return {
    compared: index === 1,
    info,
    city: computed(() => (city.result.value?.question === run.value ? city.result.value.answer : undefined)),
    timeline: computed(() => {
      const result = timeline.result.value;
      return result?.question.run === run.value ? result.answer : NO_STEPS;
    }),
    frame: computed(() => {
      const result = frames.result.value;
      return result?.question.runs[index] === run.value ? result.answer[index] : undefined;
    }),
    error: computed(() => city.error.value ?? frames.error.value ?? timeline.error.value),
  };
}

/** Fetches only the steps that it does not have yet. */
function timelineLoader(): (wanted: { run: string; steps: number }) => Promise<Timeline> {
  let known = { run: '', steps: 0, timeline: NO_STEPS };
  return async ({ run, steps }) => {
    let timeline = known.run === run && known.steps <= steps ? known.timeline : NO_STEPS;
    while (timeline.steps.length < steps) {
      const from = timeline.steps.length;
      const more = await request<Timeline>(`${pathOf(run, 'steps')}?from=${from}`);
      if (more.steps.length === 0) break;
      const earlierMarks = timeline.marks.filter(({ step }) => step < from);
      timeline = { steps: timeline.steps.concat(more.steps), marks: earlierMarks.concat(more.marks) };
    }
    known = { run, steps, timeline };
    return timeline;
  };
}

export const main = sideOf(0);
export const other = sideOf(1);
export const shownStep = computed(() => main.frame.value?.step ?? -1);

export function isGrowing(info: RunInfo | undefined): boolean {
  return info?.phase === 'live' || info?.phase === 'running';
}

/** Whether a run on screen times its rides stage by stage. */
export const hasStages = computed(() => [main, other].some(({ info }) => info.value?.hasStages));

/** Whether every run on screen was held against recorded waits. */
export const waitsAreChecked = computed(() => [main, other].every(({ info }) => info.value?.waitsAreChecked ?? true));

/** Whether a run on screen has electric AVs. */
export const isElectric = computed(() => [main, other].some(({ info }) => info.value?.settings.batteryKwh));
