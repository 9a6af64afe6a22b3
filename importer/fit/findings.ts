// Says where each part of a fitted twin comes from.
import { fixed } from '../../shared/look/numbers.ts';
import { MOST_FITTED_WAIT_ERROR } from '../../shared/scenario/check.ts';
import type { ImportOptions } from '../options.ts';
import { ASSUMED_CANCELLED_SHARE } from './cancel-limit.ts';
import { firstAllowance, USUAL_UTILISATION } from './search.ts';
import { meanWaitIn, type Tried } from './trial.ts';
import type { Draft } from './twin.ts';

/** Where one part of a twin comes from. */
export interface Finding {
  readonly what: string;
  readonly basis: 'measured' | 'fitted' | 'assumed';
  readonly how: string;
}

const PLACES = {
  recorded: "the trips' own coordinates",
  seeded: "seeded points inside the zones' shapes",
  none: 'zones alone; a pickup is shorter where more vehicles are idle',
};
const WHERE = { outside: 'trips outside the window', inside: "the window's own trips, as there are too few others" };

function finding(what: string, basis: Finding['basis'], how: string): Finding {
  return { what, basis, how };
}

export function findingsOf(draft: Draft, fitted: Tried, options: ImportOptions): Finding[] {
  const { points, streets } = draft;
  const trips = streets?.tripsLearnedFrom.toLocaleString('en-US');
  return [
    finding('Places', points === 'recorded' ? 'measured' : 'assumed', PLACES[points]),
    streets &&
      finding('Speeds on streets', 'fitted', `by edge and time of day, to ${trips} trips of the days learned from`),
    hailing(draft, options),
    shifts(draft, fitted, options),
    ...drivers(draft, fitted, options),
    ...stages(draft, fitted),
    ...passengers(draft, fitted, options),
  ].filter((each) => each !== undefined);
}

function hailing({ service: { isApp, meanWait } }: Draft, options: ImportOptions): Finding {
  const way = isApp ? 'by app' : 'in the street, with no time to accept or to board';
  if (options.hailing) return finding('Hailing', 'assumed', `${way}, as given`);
  if (!isApp) {
    return finding(
      'Hailing',
      'assumed',
      `${way}, as the records have no waits. For an app's fleet, give --mean-wait or --hailing app`,
    );
  }
  if (meanWait && !meanWait.isRecorded) return finding('Hailing', 'assumed', `${way}, as a mean wait is given`);
  return finding('Hailing', 'measured', `${way}, as the records ${meanWait ? 'have waits' : "are of apps' rides"}`);
}

export function choosesSupply({ whyInferred, service }: Draft, { utilisation, fleet }: ImportOptions): boolean {
  return whyInferred !== undefined && service.meanWait !== undefined && (utilisation ?? fleet) === undefined;
}

export function missesMeanWait({ service: { meanWait } }: Draft, fitted: Tried): boolean {
  return meanWait !== undefined && Math.abs(meanWaitIn(fitted) / meanWait.minutes - 1) > MOST_FITTED_WAIT_ERROR;
}

/** The mean wait that a part was fitted to, and whether the fit missed it. */
function aimOf(draft: Draft, fitted: Tried): string {
  const { meanWait } = draft.service;
  const aim = `the ${meanWait?.isRecorded ? 'recorded' : 'given'} mean wait of ${fixed(meanWait?.minutes ?? 0, 1)} minutes`;
  return missesMeanWait(draft, fitted)
    ? `towards ${aim}, which the twin misses with ${fixed(meanWaitIn(fitted), 1)}`
    : `to ${aim}`;
}

function shifts(draft: Draft, fitted: Tried, options: ImportOptions): Finding {
  const { guess } = fitted;
  if (!draft.whyInferred) return finding('Shifts', 'measured', "from each vehicle's trips");
  const share = `sized for ${percent(guess.utilisation)} of the time with a passenger (--utilisation)`;
  if (choosesSupply(draft, options))
    return finding('Shifts', 'fitted', `${share}, as ${draft.whyInferred}; ${aimOf(draft, fitted)}`);
  const basis = options.utilisation || guess.utilisation === USUAL_UTILISATION ? 'assumed' : 'fitted';
  return finding('Shifts', basis, `${share}, as ${draft.whyInferred}`);
}

function drivers(draft: Draft, { guess }: Tried, options: ImportOptions): (Finding | undefined)[] {
  const { behaviour, payRule, points, service, scenario } = draft;
  const { cruiseShare, cruisingFrom, nextRideMinutes, isNextRideRecorded } = behaviour;
  const doing =
    { 0: 'stand where they drop off', 1: 'cruise' }[cruiseShare] ??
    `${percent(cruiseShare)} cruise on at once, and the rest stand first`;
  const isScatterFitted = choosesSupply(draft, options) && service.otherWaits !== undefined;
  const scatter: [Finding['basis'], string] = isScatterFitted
    ? ['fitted', 'to how waits outside the window rise from busy places to remote ones']
    : guess.scatterKm === draft.scatterKm
      ? ['measured', 'as the pickups lie']
      : ['assumed', "as is usual for an app's fleet"];
  const nextRide =
    nextRideMinutes > 0 ? `offered up to ${nextRideMinutes} minutes before a drop-off` : 'offered only to free drivers';
  const rates = payRule?.rates;
  return [
    cruisingFrom
      ? finding('Free drivers', 'measured', `${doing}, by who got the ${WHERE[cruisingFrom]}`)
      : finding('Free drivers', 'assumed', `${doing}, as the records do not follow vehicles from place to place`),
    finding(
      "Drivers' moves and values",
      scenario.habits.source === 'learned' ? 'measured' : 'assumed',
      draft.howHabits,
    ),
    points === 'none' || (cruiseShare === 0 && !draft.whyInferred)
      ? undefined
      : finding("Drivers' scatter", scatter[0], `${fixed(guess.scatterKm, 1)} km around their places, ${scatter[1]}`),
    points !== 'none' ? finding('Next ride', isNextRideRecorded ? 'measured' : 'assumed', nextRide) : undefined,
    finding("Drivers' least pay", 'fitted', 'to the replayed requests, which bound it only from above'),
    rates &&
      finding(
        'Pay',
        'fitted',
        `${fixed(rates.payPerTrip, 2)} a trip, ${fixed(rates.payPerKm, 2)} a km and ${fixed(rates.payPerMinute, 2)} a minute, which is off by ${fixed(payRule.errors.byLength, 2)} a trip where a share of the fare is by ${fixed(payRule.errors.byShare, 2)}`,
      ),
  ];
}

function stages(draft: Draft, fitted: Tried): Finding[] {
  const { stages } = fitted.guess;
  const { isApp, meanWait, otherWaits, recorded } = draft.service;
  const { fixedMinutes, driveFactor } = stages.pickup;
  const drive = `${fixed(fixedMinutes, 1)} minutes plus ${fixed(driveFactor, 2)} of a ride's time over that distance`;
  const shape = otherWaits ? ', and to the spread of the waits outside the window' : '';
  const pickup = meanWait
    ? finding('Drive to a pickup', 'fitted', `${drive}, ${aimOf(draft, fitted)}${shape}`)
    : finding('Drive to a pickup', 'assumed', `${drive}. If you know the mean wait, give --mean-wait`);
  if (!isApp) return meanWait ? [pickup] : [];
  const stage = (what: string, name: 'accept' | 'kerb', column: string): Finding => {
    const [minutes, where] = [`${fixed(stages[name].meanMinutes, 1)} minutes`, recorded[name]];
    return where
      ? finding(what, 'measured', `${minutes}, from ${WHERE[where]}`)
      : finding(what, 'assumed', `${minutes}, as the records have too few ${column} times`);
  };
  return [stage('Time to accept', 'accept', 'accepted'), pickup, stage('Time at the kerb', 'kerb', 'on-scene')];
}

function passengers(draft: Draft, { guess }: Tried, options: ImportOptions): (Finding | undefined)[] {
  const { isApp } = draft.service;
  const isLoosened = guess.patienceMinutes > firstAllowance(draft.service).patienceMinutes;
  const { cancelledShare } = draft;
  const cancellations = cancelledShare
    ? finding(
        'Cancellations',
        'fitted',
        `to the ${percent(cancelledShare)} of requests that were cancelled, which are added to the demand. Every kind (by the rider, by the driver, a no-show) is played as a passenger who cancels`,
      )
    : finding(
        'Cancellations',
        'assumed',
        `${percent(ASSUMED_CANCELLED_SHARE)} at today's waits and more at longer ones, as the records hold none`,
      );
  const unserved = options.servedShare
    ? finding(
        'Unserved demand',
        'assumed',
        `the recorded trips are ${percent(options.servedShare)} of the requests, as given`,
      )
    : draft.servedShare < 1
      ? finding(
          'Unserved demand',
          'measured',
          `the fleet served ${percent(draft.servedShare)} of the recorded requests`,
        )
      : finding('Unserved demand', 'assumed', 'none, as records hold only served trips (--served-share)');
  return [
    finding("Passengers' patience", isLoosened ? 'fitted' : 'assumed', `${guess.patienceMinutes} minutes for a match`),
    isApp ? cancellations : undefined,
    unserved,
  ];
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}
