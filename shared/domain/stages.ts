// How long each fleet is expected to take from a match to the pickup. The world adds the chance to it.
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import type { Stages } from '../scenario/stages-schema.ts';

const NO_TIME = { meanMinutes: 0, spread: 0 };
/** Chance never brings a pickup below this share of an empty drive's time. */
const QUICKEST_SHARE = 0.5;

/** Nothing but the drive takes time. */
export const NO_DELAYS: Stages = {
  accept: NO_TIME,
  pickup: { fixedMinutes: 0, driveFactor: 1, spread: 0 },
  kerb: NO_TIME,
};

/** A run that needs no stages times each leg of a ride in whole steps. */
export function hasStages({ stages }: Scenario, settings: Settings): boolean {
  const { avKerbMinutes, cancelAfterMinutes, nextRideMinutes } = settings;
  return stages !== undefined || avKerbMinutes !== null || cancelAfterMinutes !== null || nextRideMinutes > 0;
}

/** The stages of drivers' rides and of AVs', if the run has any. */
export function stagesOf(scenario: Scenario, settings: Settings): { hv: Stages; av: Stages } | undefined {
  if (!hasStages(scenario, settings)) return undefined;
  const hv = scenario.stages ?? NO_DELAYS;
  // An AV obeys at once.
  return {
    hv,
    av: { ...hv, accept: NO_TIME, kerb: { ...hv.kerb, meanMinutes: settings.avKerbMinutes ?? hv.kerb.meanMinutes } },
  };
}

/**
 * The time from setting off to reaching a passenger, whom an empty drive reaches in `driveMinutes`. `chance` is 1 on
 * average. It leaves a part of the drive alone, so that no luck takes a vehicle there faster than it can go.
 */
export function minutesToArrive({ pickup }: Stages, driveMinutes: number, chance = 1): number {
  const usual = pickup.fixedMinutes + pickup.driveFactor * driveMinutes;
  const quickest = Math.min(QUICKEST_SHARE, pickup.driveFactor) * driveMinutes;
  return usual + (chance - 1) * (usual - quickest);
}

/** The same from the match to the start of the ride. */
export function minutesToBoard(stages: Stages, driveMinutes: number): number {
  return stages.accept.meanMinutes + minutesToArrive(stages, driveMinutes) + stages.kerb.meanMinutes;
}
