import { brief, fixed, signed } from '../../../shared/look/numbers.ts';
import type { MeasureKey } from '../../../shared/protocol/measure-table.ts';
import type { Case } from '../plan.ts';
import type { Findings } from '../report/findings.ts';
import type { Claim } from '../report/report.ts';
import { GRIDS } from './study.ts';

const MISSING = 'not available';

/** A case's percent change in some measure. */
interface Change {
  readonly of: Case;
  readonly percent: number;
}

export const settingsOf = ({ pairs }: Case): Case['pairs'][number]['run']['settings'] => pairs[0].run.settings;
export const percentAvs = (each: Case): number => Math.round(100 * settingsOf(each).avShare);

/** The baseline controller at the same share of AVs. */
export function baselineFor(findings: Findings, each: Case): Case {
  return findings.cases(GRIDS.shares, { controller: 'baseline', avShare: each.point.avShare })[0];
}

/** Each claim of the paper's section IV, beside the same figure from these runs. */
export function claimsOf(findings: Findings): Claim[] {
  return [
    { section: 'IV-A', ...imbalanceClaim(findings) },
    ...[...avClaims(findings), ...gameClaims(findings)].map((claim) => ({ section: 'IV-B', ...claim })),
    { section: 'IV-C', ...robustnessClaim(findings) },
    ...sensitivityClaims(findings).map((claim) => ({ section: 'IV-D', ...claim })),
  ];
}

type Stated = Omit<Claim, 'section'>;

export function allHvImbalance(findings: Findings): readonly number[] | undefined {
  return findings.results.get(findings.cases(GRIDS.shares)[0].pairs[0].baseline.key)?.imbalance;
}

function imbalanceClaim(findings: Findings): Stated {
  const zones = allHvImbalance(findings);
  const count = (sign: number): number => zones?.filter((value) => Math.sign(value) === sign).length ?? 0;
  return {
    claim: 'With HVs alone, some zones lack vehicles while others have too many',
    paper: 'shown on a map',
    here: zones
      ? `${count(1)} of ${zones.length} zones are short, and ${count(-1)} have a surplus, by requests less drop-offs`
      : MISSING,
  };
}

function avClaims(findings: Findings): Stated[] {
  const cases = findings.cases(GRIDS.shares, { controller: 'stackelberg' }).filter((each) => percentAvs(each) > 0);
  const best = (measure: MeasureKey, what: string, paper: number): Stated => ({
    claim: `AVs ${paper > 0 ? 'raise' : 'cut'} ${what}`,
    paper: `up to ${signed(paper)}%`,
    here: atShare(extreme(changes(findings, cases, measure), Math.sign(paper))),
  });
  const earnings = changes(findings, cases, 'systemEarnings');
  const [first, all] = [10, 100].map((share) => earnings.find(({ of }) => percentAvs(of) === share));
  return [
    best('systemEarnings', 'system earnings', 32),
    best('meanWaitMinutes', 'the waiting time', -30),
    best('acceptanceRate', 'the acceptance rate', 20),
    best('utilisation', 'utilisation', 21),
    best('emptyKm', 'empty driving', -67),
    {
      claim: 'The first AVs add the most to system earnings',
      paper: '+13% at 10% AVs, against +32% at most',
      here: first && all ? `${atShare(first)}, against ${atShare(all)}` : MISSING,
    },
  ];
}

function gameClaims(findings: Findings): Stated[] {
  const mixed = findings.cases(GRIDS.shares, { controller: 'stackelberg' }).filter((each) => percentAvs(each) % 100);
  const over = (measure: MeasureKey): Change[] =>
    changes(findings, mixed, measure, (each) => baselineFor(findings, each));
  const best = (measure: MeasureKey, what: string, paper: number): Stated => ({
    claim: `Stackelberg beats the baseline in ${what}`,
    paper: `up to ${signed(paper)}%`,
    here: atShare(extreme(over(measure), 1)),
  });
  return [
    best('systemEarnings', 'system earnings', 12),
    best('operatorProfit', 'operator profit', 400),
    best('acceptanceRate', 'acceptance rate', 12),
    best('utilisation', 'utilisation', 20),
    {
      claim: 'Its lead in system earnings is largest at moderate shares',
      paper: '20% to 60% AVs',
      here: over('systemEarnings').map(atShare).join('; ') || MISSING,
    },
    {
      claim: 'It need not improve waiting or empty driving',
      paper: 'either may rise',
      here: `waiting ${range(over('meanWaitMinutes'))}; empty driving ${range(over('emptyKm'))}`,
    },
  ];
}

function robustnessClaim(findings: Findings): Stated {
  const gain = (cases: Case[]): string => range(changes(findings, cases, 'systemEarnings'));
  const noisy = [0, 0.1, 0.2].map(
    (travelTimeNoise) => `${gain(findings.cases(GRIDS.noise, { travelTimeNoise }))} at ${100 * travelTimeNoise}% noise`,
  );
  return {
    claim: 'The gain in system earnings over HVs alone survives errors of prediction',
    paper: 'robust, with no figure in the text',
    here: `perfect forecast ${gain(findings.cases(GRIDS.foresight))}; mean forecast ${noisy.join(', ')}`,
  };
}

function sensitivityClaims(findings: Findings): Stated[] {
  const loss = (cases: Case[]): string =>
    range(changes(findings, cases, 'systemEarnings', (each) => tunedFor(findings, each)));
  const rateError = (each: Case): number => {
    const { assumedDriverRatePerMinute, driverRatePerMinute } = settingsOf(each);
    return Math.round(100 * Math.abs((assumedDriverRatePerMinute ?? 0) / driverRatePerMinute - 1));
  };
  const rateOff = (percent: number): Case[] => findings.cases(GRIDS.rate).filter((each) => rateError(each) === percent);
  const weights = findings.cases(GRIDS.weight);
  const weighted = (above: number, most: number): Case[] =>
    weights.filter((each) => settingsOf(each).followerWeight > above && settingsOf(each).followerWeight <= most);
  const gains = changes(findings, weights, 'systemEarnings');
  const bests = [...new Set(weights.map(percentAvs))].flatMap((share) => {
    const own = gains.filter(({ of }) => percentAvs(of) === share);
    const best = extreme(own, 1);
    return best ? [`${brief(settingsOf(best.of).followerWeight)} at ${fixed(share)}% AVs`] : [];
  });
  return [
    {
      claim: "System earnings hardly depend on the drivers' assumed rate v, if it is within 20% of the truth",
      paper: 'insensitive within 20%, lower beyond',
      here: `against the true rate: ${loss(rateOff(20))} when 20% off; ${loss(rateOff(40))} when 40% off`,
    },
    {
      claim: 'System earnings hardly depend on the weight λ, if it is above 3',
      paper: 'insensitive above 3, lower below',
      here: `against λ = 6: ${loss(weighted(3, 5))} above 3; ${loss(weighted(-1, 3))} from 0 to 3`,
    },
    { claim: 'The best λ from 0 to 6', paper: '6', here: bests.join('; ') || MISSING },
  ];
}

/** The run with the true rate and the paper's weight, at the same share of AVs. */
function tunedFor(findings: Findings, each: Case): Case {
  return findings.cases(GRIDS.weight, { followerWeight: 6, avShare: each.point.avShare })[0];
}

function changes(findings: Findings, cases: Case[], measure: MeasureKey, against?: (each: Case) => Case): Change[] {
  return cases.flatMap((of) => {
    const change = findings.percentChange(of, measure, against?.(of));
    return change ? [{ of, percent: change.mean }] : [];
  });
}

function extreme(all: readonly Change[], sign: number): Change | undefined {
  return all.toSorted((a, b) => sign * (b.percent - a.percent))[0];
}

function atShare(change: Change | undefined): string {
  return change ? `${signed(change.percent, 1)}% at ${percentAvs(change.of)}% AVs` : MISSING;
}

function range(all: readonly Change[]): string {
  const ends = [extreme(all, -1), extreme(all, 1)].flatMap((end) => (end ? [`${signed(end.percent, 1)}%`] : []));
  return [...new Set(ends)].join(' to ') || MISSING;
}
