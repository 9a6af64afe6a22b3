import { importTrips, loadScenario, type Measures, run, type Scenario, type Settings } from '../index.ts';
import { fixed } from '../shared/look/numbers.ts';
import { appWindows } from './support/app-fleets.ts';
import { storedScenario } from './support/inputs.ts';
import { raceScenario } from './support/race.ts';
import { median, type Report } from './support/report.ts';

type Played = Measures & { readonly cpuSeconds: number };

const AV_SHARE = 0.4;
/** Each time is the median of so many runs, taken in turn. */
const REPEATS = 3;
const TWINS = [
  { name: 'san-francisco-evening', leanFleet: 340, leastLeanRatio: 1.06 },
  { name: 'manhattan-morning', leanFleet: 1500, leastLeanRatio: 1.02 },
];
/** FleetPy's best figures on the same trips, streets and rules. */
const RACES = [
  { fleet: 500, servedPercent: 91.3, waitMinutes: 3.83, emptyKm: 0.522 },
  { fleet: 400, servedPercent: 79.8, waitMinutes: 4.38, emptyKm: 0.728 },
];

/** `dispatch` against `baseline` on fitted twins, against `stackelberg` on zones alone, and against FleetPy on streets. */
export default async function dispatch(report: Report): Promise<void> {
  for (const { name, leanFleet, leastLeanRatio } of TWINS) {
    const scenario = stored(name, report);
    if (!scenario) continue;
    await mixedFleet(report, name, scenario, true);
    const lean = { avShare: 1, fleet: leanFleet };
    await earnings(report, `${name}, ${leanFleet} AVs alone`, scenario, lean, 'baseline', leastLeanRatio);
  }
  for (const name of ['singapore', 'manhattan-1700']) {
    const scenario = name === 'singapore' ? loadScenario(name) : stored(name, report);
    if (scenario) await earnings(report, name, scenario, {}, 'stackelberg', 1);
  }
  await race(report);
  const austin = appWindows().find(({ label }) => label === 'Austin from 17:00');
  if (!austin) return report.note("Austin's trips", 'absent');
  const { label, ...options } = austin;
  await mixedFleet(report, label, (await importTrips(options)).scenario, false);
}

function stored(name: string, report: Report): Scenario | undefined {
  const path = storedScenario(name);
  if (!path) report.note(name, 'absent');
  return path ? loadScenario(path) : undefined;
}

/** In this process and with no run file, so that its CPU time is the run's. */
async function play(scenario: Scenario, settings: Partial<Settings>): Promise<Played> {
  const before = process.cpuUsage();
  const result = await run({ scenario, settings, bus: 'memory' });
  const { user, system } = process.cpuUsage(before);
  return { ...result, cpuSeconds: (user + system) / 1e6 };
}

async function mixedFleet(report: Report, label: string, scenario: Scenario, hasTargets: boolean): Promise<void> {
  const none = await play(scenario, { avShare: 0, controller: 'baseline' });
  const pairs: Played[][] = [];
  while (pairs.length < (hasTargets ? REPEATS : 1)) {
    const under = (controller: string): Promise<Played> => play(scenario, { avShare: AV_SHARE, controller });
    pairs.push([await under('baseline'), await under('dispatch')]);
  }
  const [[baseline, own]] = pairs;
  const gainOf = ({ operatorProfit }: Played): number => operatorProfit - none.operatorProfit;
  const inAll = (what: string, key: keyof Measures, decimals = 0): void =>
    report.note(`  ${what}`, [none, baseline, own].map((each) => fixed(each[key], decimals)).join(' / '));

  report.note(`${label}, ${100 * AV_SHARE}% AVs`, 'no AVs / baseline / dispatch');
  inAll(`operator profit, ${scenario.currency}`, 'operatorProfit');
  inAll(`drivers' earnings, ${scenario.currency}`, 'driverEarnings');
  inAll(`a driver's earnings, ${scenario.currency} an hour`, 'driverEarningsPerHour', 2);
  inAll(`system earnings, ${scenario.currency}`, 'systemEarnings');
  inAll('mean wait, minutes', 'meanWaitMinutes', 2);
  inAll('trips served', 'served');
  inAll('  by AVs', 'servedByAvs');
  for (const [name, played] of Object.entries({ baseline, dispatch: own })) {
    const lost = none.driverEarnings - played.driverEarnings;
    report.note(`  ${name}: profit gained over no AVs`, fixed(gainOf(played)), scenario.currency);
    report.note("    drivers' lost earnings, as a share of that gain", (100 * lost) / gainOf(played), '%');
  }
  const ratios = [
    ['atLeast', 'gain in profit', gainOf(own) / gainOf(baseline), 1.5],
    ['atMost', 'mean wait', own.meanWaitMinutes / baseline.meanWaitMinutes, 1.05],
    ['atLeast', 'system earnings', own.systemEarnings / baseline.systemEarnings, 1],
    ['atMost', 'CPU time', median(pairs.map(([theirs, ours]) => ours.cpuSeconds / theirs.cpuSeconds)), 2],
  ] as const;
  for (const [judge, what, ratio, limit] of ratios) {
    if (hasTargets) report[judge](`  ${what}, of baseline's`, ratio, limit, 'times');
    else report.note(`  ${what}, of baseline's`, ratio, 'times');
  }
}

async function earnings(
  report: Report,
  label: string,
  scenario: Scenario,
  settings: Partial<Settings>,
  rival: string,
  leastRatio: number,
): Promise<void> {
  const theirs = await play(scenario, { ...settings, controller: rival });
  const own = await play(scenario, { ...settings, controller: 'dispatch' });
  const inBoth = (format: (played: Played) => string): string => [theirs, own].map(format).join(' / ');
  report.note(label, `${rival} / dispatch`);
  report.note(
    `  system earnings, ${scenario.currency}`,
    inBoth((each) => fixed(each.systemEarnings)),
  );
  report.note(
    '  served, %',
    inBoth((each) => fixed(100 * each.acceptanceRate, 1)),
  );
  report.note(
    '  mean wait, minutes',
    inBoth((each) => fixed(each.meanWaitMinutes, 2)),
  );
  report.atLeast(`  system earnings, of ${rival}'s`, own.systemEarnings / theirs.systemEarnings, leastRatio, 'times');
}

async function race(report: Report): Promise<void> {
  const scenario = await raceScenario();
  if (!scenario) return report.note("The race's trips and streets", 'absent');
  for (const { fleet, servedPercent, waitMinutes, emptyKm } of RACES) {
    const own = await play(scenario, { fleet, controller: 'dispatch' });
    report.atLeast(`The race, ${fleet} vehicles: served`, 100 * own.acceptanceRate, servedPercent, '%');
    report.atMost('  mean wait', own.meanWaitMinutes, waitMinutes, 'minutes');
    report.atMost('  empty km for each passenger', own.emptyKm / own.served, emptyKm, 'km');
  }
}
