import { type Divergence, firstDivergence } from '../analysis/diff.ts';
import {
  type FleetKey,
  hasValue,
  MEASURE_KEYS,
  MEASURES,
  type MeasureKey,
  type Measures,
} from '../shared/protocol/measure-table.ts';
import { differingSettings, type Settings } from '../shared/scenario/settings.ts';
import { replay } from './replay.ts';

type Change<Value> = Readonly<Record<'a' | 'b' | 'change', Value>>;

export interface RunDiff {
  /** True if the runs have the same steps, and all went alike. */
  readonly identical: boolean;
  readonly firstDivergence: Divergence | null;
  readonly steps: { readonly a: number; readonly b: number };
  /** Those that differ at the runs' ends. */
  readonly settings: Partial<Record<keyof Settings, { readonly a: unknown; readonly b: unknown }>>;
  /** Whether either run's operator profit bears no cost for having its AVs. */
  readonly avsAreFree: boolean;
  /** Whether both runs' scenarios were held against recorded waits. */
  readonly waitsAreChecked: boolean;
  /** Whether either run times its rides stage by stage. */
  readonly hasStages: boolean;
  /** A fleet's own measure is null in a run where it has no value, and so is its change. */
  readonly measures: { [Key in MeasureKey]: Change<Key extends FleetKey ? number | null : number> };
}

/** Checks two run files, and says where they part and what that changed. */
export async function diff(fileA: string, fileB: string): Promise<RunDiff> {
  const [a, b] = [await replay(fileA), await replay(fileB)];
  const settings = Object.keys(differingSettings(a.settings, b.settings)) as (keyof Settings)[];
  const measures = MEASURE_KEYS.map((key) => [key, changeOf(key, [a, b])]);
  return {
    identical: a.stateHash === b.stateHash,
    firstDivergence: firstDivergence([fileA, fileB]),
    steps: { a: a.steps, b: b.steps },
    settings: Object.fromEntries(settings.map((key) => [key, { a: a.settings[key], b: b.settings[key] }])),
    avsAreFree: a.avsAreFree || b.avsAreFree,
    waitsAreChecked: a.waitsAreChecked && b.waitsAreChecked,
    hasStages: a.hasStages || b.hasStages,
    measures: Object.fromEntries(measures),
  };
}

function changeOf(key: MeasureKey, runs: readonly Measures[]): Change<number | null> {
  const [a, b] = runs.map((run) => (MEASURES[key].fleet && !hasValue(run, key) ? null : run[key]));
  return { a, b, change: a === null || b === null ? null : b - a };
}
