import { hasPositions } from '../../shared/domain/driving.ts';
import { rosterSize } from '../../shared/domain/roster.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { checkOf } from '../../shared/scenario/check.ts';
import { parseScenario } from '../../shared/scenario/file.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';
import type { Choice } from '../settings.ts';
import { ASSUMED_CANCELLED_SHARE, cancelLimitFor } from './cancel-limit.ts';
import { choosesSupply, type Finding, findingsOf, missesMeanWait, percent } from './findings.ts';
import type { Records } from './placed-trips.ts';
import { firstAllowance, highestRate, loosen, USUAL_UTILISATION } from './search.ts';
import { settle } from './settle.ts';
import { type Guess, meanWaitIn, type Play, reachedShare, type Tried, type TryScenario } from './trial.ts';
import { type Draft, draftTwin } from './twin.ts';
import { fitWaits } from './wait-fit.ts';

export interface FitReport {
  /** Of the requests, in the fitted run with no AVs. The fit aimed at it, so it is no independent check. */
  readonly servedShare: number;
  /** What that run gets wrong. `validate` has the details. */
  readonly misses: readonly string[];
  /** Whether that is only one check, by a little. */
  readonly isClose: boolean;
  readonly warmupMinutes: number;
  readonly findings: readonly Finding[];
}

const SHORTFALL = 0.03;
/** So that time alone limits a pickup. */
const PICKUP_KM_PER_MINUTE = 2;
/** An app's drivers log on and wait over a wider area than taxis, which must be seen from the kerb. */
const FIRST_APP_SCATTER_KM = 1;
/** The supply that the waits choose must reach this share of the requests. */
const LEAST_REACHED = 0.99;

/** Turns the zone scenario of the played window into a twin of the recorded fleet. */
export async function fitTwin(
  base: Scenario,
  records: Omit<Records, 'rates'>,
  { settings: rates, reasons }: Choice,
  options: ImportOptions & { readonly tryScenario: TryScenario; readonly note: Note },
): Promise<{ scenario: Scenario; choice: Choice; fit: FitReport; streets: Draft['streets'] }> {
  const { fleet, note } = options;
  const draft = draftTwin(base, { ...records, rates }, options);
  const warmupMinutes = records.played.minutes - records.window.minutes;
  const servedShare = Math.min(options.servedShare ?? 1, draft.servedShare);
  // The usual fit allows for a few requests that nobody served.
  const isShareKnown = servedShare < draft.servedShare || servedShare < 1 - SHORTFALL / 2;
  const demandScale = draft.servedShare / servedShare;
  const { nextRideMinutes } = draft.behaviour;
  const settings = {
    ...rates,
    ...draft.payRule?.rates,
    forecast: 'mean' as const,
    warmupSteps: warmupMinutes / base.clock.stepMinutes,
    ...(hasPositions(draft.scenario) ? nextRideMinutes > 0 && { nextRideMinutes } : { nearestPickup: true }),
    ...(demandScale > 1 && { demandScale: Number(demandScale.toPrecision(4)) }),
  };
  const play = playerOf({ ...draft, scenario: { ...draft.scenario, settings, ...originsOf(draft) } }, options);
  const fitted = await fitByRuns(
    play,
    draft,
    options,
    rates.driverRatePerMinute,
    isShareKnown ? servedShare : undefined,
  );

  // The fit's own runs have no AVs, and are quicker under a controller that is not shown single vehicles.
  const steered = { ...fitted.scenario, settings: { ...fitted.scenario.settings, controller: 'dispatch' } };
  const parsed = parseScenario(steered, 'The imported scenario');
  const final = resolveSettings(parsed);
  const { misses, isClose } = fitted.verdict();
  if (options.utilisation !== undefined && !draft.whyInferred) {
    note('--utilisation is not used, as the records give the shifts. --column vehicle= leaves them to be inferred.');
  }
  const { driverRatePerMinute, maxPickupMinutes } = final;
  if (reachedShare(fitted) < servedShare - SHORTFALL) {
    note(
      `Drivers serve only ${percent(fitted.servedShare)} of the requests: too few vehicles are free near the rest, even with pickups of ${maxPickupMinutes} minutes. A larger --fleet serves more.`,
    );
  }
  const meanWait = draft.service.meanWait?.minutes;
  if (meanWait && missesMeanWait(draft, fitted)) {
    const given = (['fleet', 'utilisation'] as const).flatMap((key) => (options[key] === undefined ? [] : `--${key}`));
    const cure = given.length > 0 ? `, and leave out ${given.join(' and ')}` : '';
    note(
      `The twin's passengers wait ${fixed(meanWaitIn(fitted), 1)} minutes, and the fit could not bring that to ${fixed(meanWait, 1)}. Check that the wait is in minutes and ends at the pickup${cure}.`,
      'warning',
    );
  }
  if (choosesSupply(draft, options)) {
    note(
      "The waits fix the fleet's size only loosely, so drivers' earnings per hour are uncertain until --fleet or vehicle ids settle it.",
    );
  }
  const goal = isShareKnown ? `${percent(servedShare)} of the requests` : 'the trips';
  const usual = firstAllowance(draft.service);
  const choice: Choice = {
    settings: { ...rates, fleet: final.fleet, driverRatePerMinute, maxPickupMinutes },
    reasons: {
      ...reasons,
      fleet:
        fleet === undefined ? `the vehicles of the ${parsed.roster?.source} shifts` : 'as given; it scales the shifts',
      driverRatePerMinute: `the highest found at which drivers serve ${goal}; they earn about ${rates.driverRatePerMinute}`,
      waitCostPerMinute: "a passenger's time is worth what a driver earns",
      maxPickupMinutes:
        maxPickupMinutes > usual.maxPickupMinutes ? 'raised so that drivers can reach the trips' : 'the default',
    },
  };
  return {
    scenario: { ...parsed, check: checkOf(parsed, final, { misses, isClose }) },
    choice,
    streets: draft.streets,
    fit: {
      servedShare: fitted.servedShare,
      misses,
      isClose,
      warmupMinutes,
      findings: findingsOf(draft, fitted, options),
    },
  };
}

/** First the waits, if their mean is known; then the allowances under which drivers serve the trips; then their least pay. */
async function fitByRuns(
  play: Play,
  draft: Draft,
  options: ImportOptions,
  meanRatePerMinute: number,
  servedShare: number | undefined,
): Promise<Tried> {
  const { isApp, meanWait, otherWaits, stages, recorded } = draft.service;
  const cancelledShare = isApp ? (draft.cancelledShare ?? ASSUMED_CANCELLED_SHARE) : 0;
  let tried = await play({
    utilisation: options.utilisation ?? USUAL_UTILISATION,
    scatterKm: isApp && draft.whyInferred ? FIRST_APP_SCATTER_KM : draft.scatterKm,
    stages,
    ...firstAllowance(draft.service),
    cancelAfterMinutes: null,
    driverRatePerMinute: 0,
  });
  if (meanWait) {
    const goal = {
      meanWait: meanWait.minutes,
      others: otherWaits,
      first: stages,
      assumed: { accept: isApp && !recorded.accept, kerb: isApp && !recorded.kerb },
      choosesSupply: choosesSupply(draft, options),
      servedShare: Math.min(LEAST_REACHED, servedShare ?? 1),
    };
    tried = await fitWaits(play, tried, goal, cancelledShare);
  } else if (isApp) tried = await play({ ...tried.guess, cancelAfterMinutes: cancelLimitFor(tried, cancelledShare) });
  tried = await loosen(play, tried, servedShare);
  tried = await highestRate(play, tried, { meanRatePerMinute, servedShare, hasMeanWait: meanWait !== undefined });
  return settle(play, tried, { meanWait: meanWait?.minutes, cancelledShare: draft.cancelledShare });
}

function playerOf(draft: Draft, options: ImportOptions & { readonly tryScenario: TryScenario }): Play {
  return async (wanted) => {
    const guess: Guess = { ...wanted, utilisation: options.utilisation ?? wanted.utilisation };
    const { stages, scatterKm, maxPickupMinutes, patienceMinutes, cancelAfterMinutes, driverRatePerMinute } = guess;
    const roster = draft.rosterAt(guess);
    const settings = {
      ...draft.scenario.settings,
      maxPickupMinutes,
      patienceMinutes,
      maxPickupKm: PICKUP_KM_PER_MINUTE * maxPickupMinutes,
      fleet: options.fleet ?? rosterSize(roster),
      driverRatePerMinute,
      ...(cancelAfterMinutes !== null && { cancelAfterMinutes }),
    };
    const habits = { ...draft.scenario.habits, ...(hasPositions(draft.scenario) && { scatterKm }) };
    const scenario = { ...draft.scenario, roster, habits, stages, settings };
    return { scenario, guess, ...(await options.tryScenario(scenario)) };
  };
}

/** What a validation must know of where the twin's parts come from. */
function originsOf(draft: Draft): Pick<Scenario, 'fittedTo' | 'givenMeanWaitMinutes' | 'measuredStages'> {
  const { meanWait, recorded } = draft.service;
  const measuredStages = (['accept', 'kerb'] as const).filter((stage) => recorded[stage]);
  return {
    fittedTo: fittedToOf(draft),
    ...(meanWait && !meanWait.isRecorded && { givenMeanWaitMinutes: meanWait.minutes }),
    ...(measuredStages.length > 0 && { measuredStages }),
  };
}

/** The checks whose records the fit sees, beyond the trips served and the shifts. */
function fittedToOf({ service, behaviour, cancelledShare }: Draft): Scenario['fittedTo'] {
  const seen = {
    wait: service.meanWait?.isRecorded,
    waitSpread: Object.values(service.recorded).includes('inside'),
    cancelled: cancelledShare !== undefined,
    hop: behaviour.cruisingFrom === 'inside',
  };
  const names = (['wait', 'waitSpread', 'cancelled', 'hop'] as const).filter((name) => seen[name]);
  return names.length > 0 ? names : undefined;
}
