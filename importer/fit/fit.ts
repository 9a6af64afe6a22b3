import { hasPositions } from '../../shared/domain/driving.ts';
import { checkOf } from '../../shared/scenario/check.ts';
import { parseScenario } from '../../shared/scenario/file.ts';
import { resolveSettings } from '../../shared/scenario/resolve-settings.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Note } from '../note.ts';
import type { ImportOptions } from '../options.ts';
import type { Choice } from '../settings.ts';
import { type Fitted, fitDrivers, type TryScenario, USUAL_UTILISATION } from './search.ts';
import { type Draft, draftTwin, type Records } from './twin.ts';

/** Where one part of a twin comes from. */
export interface Finding {
  readonly what: string;
  readonly basis: 'measured' | 'fitted' | 'assumed';
  readonly how: string;
}

export interface FitReport {
  /** Of the requests, in the fitted run with no AVs. The fit aimed at it, so it is no independent check. */
  readonly servedShare: number;
  /** What that run gets wrong. `validate` has the details. */
  readonly misses: readonly string[];
  readonly warmupMinutes: number;
  readonly findings: readonly Finding[];
}

const SHORTFALL = 0.03;

/** Turns the zone scenario of the played window into a twin of the recorded fleet. */
export async function fitTwin(
  base: Scenario,
  records: Omit<Records, 'rates'>,
  { settings: rates, reasons }: Choice,
  options: ImportOptions & { readonly tryScenario: TryScenario; readonly note: Note },
): Promise<{ scenario: Scenario; choice: Choice; fit: FitReport; streets: Draft['streets'] }> {
  const { fleet, note } = options;
  const draft = draftTwin(base, { ...records, rates });
  const warmupMinutes = records.played.minutes - records.window.minutes;
  const servedShare = Math.min(options.servedShare ?? 1, draft.servedShare);
  const isScaled = servedShare < draft.servedShare;
  // The usual fit allows for a few requests that nobody served.
  const isShareKnown = isScaled || servedShare < 1 - SHORTFALL / 2;
  const settings = {
    ...rates,
    forecast: 'mean' as const,
    warmupSteps: warmupMinutes / base.clock.stepMinutes,
    ...(!hasPositions(draft.scenario) && { nearestPickup: true }),
    ...(isScaled && { demandScale: Number((draft.servedShare / servedShare).toPrecision(4)) }),
  };
  const fitted = await fitDrivers({
    ...options,
    draft: { ...draft.scenario, settings },
    rosterAt: (utilisation) => draft.rosterAt(options.utilisation ?? utilisation),
    meanRatePerMinute: rates.driverRatePerMinute,
    servedShare: isShareKnown ? servedShare : undefined,
  });
  const parsed = parseScenario(fitted.scenario, 'The imported scenario');
  const [final, misses] = [resolveSettings(parsed), fitted.misses()];
  if (options.utilisation !== undefined && !draft.whyInferred) {
    note('--utilisation is not used, as the records give the shifts. --column vehicle= leaves them to be inferred.');
  }
  const { driverRatePerMinute, maxPickupMinutes } = final;
  if (fitted.servedShare < servedShare - SHORTFALL) {
    note(
      `Drivers serve only ${percent(fitted.servedShare)} of the requests: too few vehicles are free near the rest, even with pickups of ${maxPickupMinutes} minutes. A larger --fleet serves more.`,
    );
  }
  const goal = isShareKnown ? `${percent(servedShare)} of the requests` : 'the trips';
  const choice: Choice = {
    settings: { ...rates, fleet: final.fleet, driverRatePerMinute, maxPickupMinutes },
    reasons: {
      ...reasons,
      fleet:
        fleet === undefined ? `the vehicles of the ${parsed.roster?.source} shifts` : 'as given; it scales the shifts',
      driverRatePerMinute: `the highest found at which drivers serve ${goal}; they earn about ${rates.driverRatePerMinute}`,
      waitCostPerMinute: "a passenger's time is worth what a driver earns",
      maxPickupMinutes: fitted.isLoosened ? 'raised so that drivers can reach the trips' : 'the default',
    },
  };
  const findings = findingsOf(draft, fitted, final.patienceMinutes, options);
  return {
    scenario: { ...parsed, check: checkOf(parsed, final, misses) },
    choice,
    streets: draft.streets,
    fit: { servedShare: fitted.servedShare, misses, warmupMinutes, findings },
  };
}

function findingsOf(draft: Draft, fitted: Fitted, patienceMinutes: number, options: ImportOptions): Finding[] {
  const { points, whyInferred, scenario } = draft;
  const findings: Finding[] = [];
  const add = (what: string, basis: Finding['basis'], how: string): unknown => findings.push({ what, basis, how });
  const utilisation = percent(options.utilisation ?? fitted.utilisation);
  const places = {
    recorded: "the trips' own coordinates",
    seeded: "seeded points inside the zones' shapes",
    none: 'zones alone; a pickup is shorter where more vehicles are idle',
  };
  add('Places', points === 'recorded' ? 'measured' : 'assumed', places[points]);
  if (draft.streets) {
    const trips = draft.streets.tripsLearnedFrom.toLocaleString('en-US');
    add('Speeds on streets', 'fitted', `by edge and time of day, to ${trips} trips of the days learned from`);
  }
  if (whyInferred) {
    const basis = options.utilisation || fitted.utilisation === USUAL_UTILISATION ? 'assumed' : 'fitted';
    add('Shifts', basis, `${utilisation} of the time with a passenger (--utilisation), as ${whyInferred}`);
  } else add('Shifts', 'measured', "from each vehicle's trips");
  add("Drivers' moves and values", scenario.habits.source === 'learned' ? 'measured' : 'assumed', draft.howHabits);
  add("Drivers' least pay", 'fitted', 'to the replayed requests, which bound it only from above');
  add("Passengers' patience", fitted.isLoosened ? 'fitted' : 'assumed', `${patienceMinutes} minutes for a match`);
  if (options.servedShare) {
    const share = percent(options.servedShare);
    add('Unserved demand', 'assumed', `the recorded trips are ${share} of the requests, as given`);
  } else if (draft.servedShare < 1) {
    add('Unserved demand', 'measured', `the fleet served ${percent(draft.servedShare)} of the recorded requests`);
  } else add('Unserved demand', 'assumed', 'none, as records hold only served trips (--served-share)');
  return findings;
}

function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}
