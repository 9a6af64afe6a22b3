import { createHash } from 'node:crypto';
import { perObject } from '../collections.ts';
import { decidingSettings, scenarioParts } from './check-scope.ts';
import type { Check } from './fleet-schema.ts';
import type { Scenario } from './schema.ts';
import { differingSettings, type Settings } from './settings.ts';

/** A twin whose mean wait is off by more than this share has missed the one that the fit aimed at. */
export const MOST_FITTED_WAIT_ERROR = 0.15;

const digestOf = (parts: readonly unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);

/** A digest for each part, with "-" between. One that an earlier release stored has fewer, and says nothing of the rest. */
const fingerprintOf = perObject((scenario: Scenario) => scenarioParts(scenario).map(digestOf).join('-'));

/** What a scenario keeps of its validation. It must come from `parseScenario`, which puts its keys in one order. */
export function checkOf(
  scenario: Scenario,
  settings: Settings,
  { misses, isClose }: { readonly misses: readonly string[]; readonly isClose: boolean },
): Check {
  return {
    fingerprint: fingerprintOf(scenario),
    settings: decidingSettings(settings),
    misses: [...misses],
    ...(isClose && { isClose }),
  };
}

/** Whether the scenario's run with no AVs, as it now is, was held against recorded waits. */
export const hasCheckedWaits = perObject(
  (scenario: Scenario): boolean =>
    isCurrent(scenario) && (scenario.demand.recorded ?? []).some(({ actual }) => actual?.waitMinutes !== undefined),
);

function isCurrent(scenario: Scenario): boolean {
  return scenario.check !== undefined && `${fingerprintOf(scenario)}-`.startsWith(`${scenario.check.fingerprint}-`);
}

/** Why a gain that is measured against this scenario's run with no AVs may mislead. A synthetic city has no records. */
export function doubtsAbout(scenario: Scenario, settings: Settings): string[] {
  const { check, name, synthetic, demand } = scenario;
  if (synthetic && !check) return [];
  const cure = 'To check it, run: mixfleet validate SCENARIO --save';
  if (!check) {
    const never = `The all-human run of "${name}" was never checked against records, so gains over it may mislead.`;
    return [`${never} ${demand.recorded ? cure : 'It has no recorded trips to check it against.'}`];
  }
  if (!isCurrent(scenario)) {
    return [`"${name}" has changed since its all-human run was checked against the records. ${cure}`];
  }
  const changed = Object.entries(differingSettings(settings, check.settings)).map(([key, value]) => `${key}=${value}`);
  return [
    check.misses.length > 0 &&
      !check.isClose &&
      `The all-human run of "${name}" misses its records, so gains over it may mislead: ${check.misses.join('; ')}.`,
    changed.length > 0 &&
      `The all-human run of "${name}" was never checked with these settings, only with ${changed.join(', ')}. That is expected for a what-if, as the records show only what happened.`,
  ].filter((doubt) => doubt !== false);
}
