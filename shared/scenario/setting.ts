// What is said of each setting. The dashboard's page imports this file, so it must not load Zod.
import type * as z from 'zod';

/** In the order in which forms and the manual show them. */
export const SETTING_GROUPS = [
  'Fleet',
  'Charging',
  'Controller',
  'Passengers',
  'Prices',
  'Drivers',
  'Driving',
  'Run',
] as const;

/** When a setting decides the run with no AVs, which is what a validation checks. `check-scope.ts` explains each. */
export type Scope =
  'always' | 'pricer' | 'plannedPrices' | 'otherPrices' | 'waitsWeighed' | 'avs' | 'sample' | 'timing';

export type Trait =
  /** It decides how many vehicles there are of each kind. */
  | 'sizesFleet'
  /** It picks or tunes who decides, and changes neither the rules nor what anything is worth. */
  | 'decider'
  /** Only a plan reads it, so sweeps share the runs that plan nothing, whatever its value. */
  | 'planning'
  /** It may be typed as its entries, with commas between. */
  | 'list';

/** What forms and captions need. The page gets it from `glossary.json`. */
export interface SettingFacts {
  readonly group: (typeof SETTING_GROUPS)[number];
  /** In a reader's words. It names the unit, unless that is `%`. */
  readonly label: string;
  /** For a share that is shown in percent. */
  readonly unit?: '%';
  readonly scope: Scope;
  readonly traits: readonly Trait[];
}

export interface Setting<Schema extends z.ZodType = z.ZodType> extends SettingFacts {
  readonly schema: Schema;
  /** Undefined if it follows from the scenario. */
  readonly default: z.output<Schema> | undefined;
}

export function setting<Schema extends z.ZodType>(
  group: Setting['group'],
  label: string,
  schema: Schema,
  byDefault: z.output<Schema> | undefined,
  scope: Scope,
  { meaning, unit, traits = [] }: { meaning: string; unit?: '%'; traits?: Trait[] },
): Setting<Schema> {
  return { group, label, unit, scope, traits, schema: schema.describe(meaning), default: byDefault };
}

export function valueInWords({ unit }: SettingFacts, value: unknown): string {
  return unit === '%' ? `${Number((100 * Number(value)).toFixed(2))}%` : String(value ?? 'none');
}
