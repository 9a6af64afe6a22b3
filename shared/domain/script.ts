// A fork's script is what reached its parent from outside after the fork's first step. The fork repeats it.
import type { Settings } from '../scenario/settings.ts';
import type { EventOf, Input, TurnName } from './events.ts';

export type ScriptEntry = EventOf<'RunForked'>['script'][number];

export interface Swap {
  readonly settings: Partial<Settings>;
  /** Whether the parent gave every vehicle the kind that its id would have at a start. */
  readonly renumber: boolean;
}

export interface ScriptedStep {
  /** Those that the fork has yet to repeat before the step, in their order. */
  readonly swaps: readonly Swap[];
  readonly inputs: readonly Input[];
  readonly fallbacks: readonly TurnName[];
  readonly owed?: number;
}

/** By step, in rising order. */
export type Script = ReadonlyMap<number, ScriptedStep>;

export function scriptFrom(entries: readonly ScriptEntry[]): Script {
  const script = new Map<number, ScriptedStep>();
  for (const { step, settings, renumber = false, inputs, fallbacks, owed } of entries) {
    const earlier = script.get(step) ?? { swaps: [], inputs: [], fallbacks: [] };
    script.set(step, {
      swaps: Object.keys(settings).length > 0 ? [...earlier.swaps, { settings, renumber }] : earlier.swaps,
      inputs: [...earlier.inputs, ...inputs],
      fallbacks: [...earlier.fallbacks, ...fallbacks],
      owed: owed ?? earlier.owed,
    });
  }
  return script;
}

/** The entries that are still to be repeated from a step on. */
export function entriesFrom(script: Script, firstStep: number): ScriptEntry[] {
  return [...script]
    .filter(([step]) => step >= firstStep)
    .flatMap(([step, { swaps, inputs, fallbacks, owed }]) => [
      ...swaps.map(({ settings, renumber }) => ({ ...emptyEntry(step), settings, ...(renumber && { renumber }) })),
      { step, settings: {}, inputs: [...inputs], fallbacks: [...fallbacks], ...(owed !== undefined && { owed }) },
    ]);
}

export function emptyEntry(step: number): ScriptEntry {
  return { step, settings: {}, inputs: [], fallbacks: [] };
}

/** The script once the first swap of a step has been repeated. */
export function afterSwap(script: Script, step: number): Script {
  const scripted = script.get(step);
  return scripted ? new Map(script).set(step, { ...scripted, swaps: scripted.swaps.slice(1) }) : script;
}

export function leftOutWarning(step: number, { settings, why }: EventOf<'SettingsChanged'>['leftOut'] & {}): string {
  const changes = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  return `At step ${step} the parent changed to ${changes.join(' and ')}, which this fork could not repeat. ${why}`;
}

/** The step from which the script takes demand from elsewhere than the records, which then need cover no more. */
export function stepsWithRecordedDemand(script: Script, firstStep: number): number {
  for (const [step, { swaps }] of script) {
    if (step >= firstStep && swaps.some(({ settings }) => (settings.demand ?? 'recorded') !== 'recorded')) return step;
  }
  return Number.POSITIVE_INFINITY;
}
