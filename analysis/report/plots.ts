import { sum, times } from '../../shared/collections.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { markWait } from '../../shared/look/unchecked-waits.ts';
import { MEASURES } from '../../shared/protocol/measure-table.ts';
import { minuteOfDay } from '../../shared/scenario/clock.ts';
import type { Zone } from '../../shared/scenario/schema.ts';
import type { StepRow } from '../../shared/store/tables.ts';
import { type Content, html, type Markup } from '../pages/html.ts';
import { linePlot, type Panel, type Point } from '../pages/line-plot.ts';
import { captioned } from '../pages/page.ts';
import { zoneMap } from '../pages/zone-map.ts';
import { currencyOf } from './measures.ts';
import type { RunHistory } from './run-history.ts';

/** A panel is about 260 pixels wide. */
const MOST_POINTS = 48;

/** A point's value is the sum of `part` over its steps, divided by that of `whole`. Without a whole there is no point. */
interface Curve {
  readonly title: string;
  readonly unit: string;
  part(row: StepRow): number;
  whole(row: StepRow, stepMinutes: number): number;
}

const served = (row: StepRow): number => row.served_by_avs + row.served_by_hvs;
const waited = (row: StepRow): number => (row.mean_wait_minutes ?? 0) * served(row);
const rate = (title: string, unit: string, part: Curve['part']): Curve => {
  return { title, unit: `${unit} per minute`, part, whole: (_, stepMinutes) => stepMinutes };
};
const level = (title: string, part: Curve['part']): Curve => ({ title, unit: 'vehicles', part, whole: () => 1 });

export function scenarioLabel({ state: { scenario } }: RunHistory): string {
  return `${scenario.name}${scenario.synthetic ? ' (synthetic)' : ''}`;
}

export function servicePlot(runs: readonly RunHistory[]): Markup {
  const currency = currencyOf(runs);
  const waitUnit = markWait(
    'minutes',
    runs.every((run) => run.waitsAreChecked),
  );
  return overTime('Service and earnings over time', runs, [
    rate('Requests', 'requests', (row) => row.requests),
    rate('Left unserved', 'requests', (row) => row.gave_up),
    { title: MEASURES.meanWaitMinutes.label, unit: waitUnit, part: waited, whole: served },
    rate(MEASURES.systemEarnings.label, currency, (row) => row.system_earnings),
    rate(MEASURES.operatorProfit.label, currency, (row) => row.operator_profit),
    rate(MEASURES.emptyKm.label, 'km', (row) => row.empty_km),
  ]);
}

export function fleetPlot(runs: readonly RunHistory[]): Markup {
  const curves = (['av', 'hv'] as const).flatMap((fleet) => {
    const name = fleet === 'av' ? 'AVs' : 'drivers';
    return [
      rate(`Served by ${name}`, 'requests', (row) => row[`served_by_${fleet}s`]),
      level(`Occupied ${name}`, (row) => row[`occupied_${fleet}s`]),
      level(`Idle ${name}`, (row) => row[`idle_${fleet}s`]),
    ];
  });
  return overTime('The two fleets over time', runs, curves);
}

export function solverPlot(runs: readonly RunHistory[]): Markup {
  const whole = (row: StepRow): number => (row.solver === null ? 0 : 1);
  return overTime('Solver time and gap', runs, [
    { title: 'Solver time', unit: 'ms per step', part: (row) => row.solve_ms ?? 0, whole },
    { title: 'Proved gap', unit: '% of the bound', part: (row) => 100 * (row.gap ?? 0), whole },
  ]);
}

/** How many steps one point of a plot stands for. */
export function stepsPerPoint(runs: readonly RunHistory[]): number {
  return Math.ceil(Math.max(1, ...runs.map(({ steps }) => steps.length)) / MOST_POINTS);
}

/** Runs of one scenario share a scale, so that their maps can be compared. */
export function imbalanceMaps(runs: readonly RunHistory[]): Content {
  return runs.map((run) => {
    if (!run.imbalance) return html`<p>${run.name} has no measured step yet.</p>`;
    const { name, zones } = run.state.scenario;
    const scaledTo = runs.flatMap(({ state, imbalance }) => (state.scenario.name === name && imbalance) || []);
    const text = {
      title: run.name,
      unit: 'requests less the rides that end there, per hour',
      source: scenarioLabel(run),
    };
    const map = zoneMap({ ...text, above: 'shortage', below: 'surplus' }, run.state.scenario, run.imbalance, scaledTo);
    return captioned(map, extremesOf(zones, run.imbalance));
  });
}

function extremesOf(zones: readonly Zone[], imbalance: readonly number[]): Content {
  const named = (what: string, value: number): string | false => {
    if (value === 0) return false;
    const { id, name, longitude, latitude } = zones[imbalance.indexOf(value)];
    const place = longitude === undefined ? id : `${id} (at ${latitude?.toFixed(3)}, ${longitude.toFixed(3)})`;
    return `Largest ${what}: ${name ?? place}, ${fixed(Math.abs(value))} an hour. `;
  };
  return [named('shortage', Math.max(0, ...imbalance)), named('surplus', Math.min(0, ...imbalance))];
}

function overTime(title: string, runs: readonly RunHistory[], curves: readonly Curve[]): Markup {
  const starts = new Set(runs.map(({ state }) => state.scenario.clock.start));
  const first = starts.size === 1 ? minuteOfDay([...starts][0]) : 0;
  const panels = curves.map(
    (curve): Panel => ({
      title: curve.title,
      unit: curve.unit,
      xLabel: starts.size === 1 ? 'Time of day' : "Hours and minutes after each run's start",
      isClock: true,
      includeZero: true,
      dense: true,
      series: runs.map((run) => ({
        name: run.name,
        points: pointsOf(run, curve, stepsPerPoint(runs)).map(({ x, y }) => ({ x: first + x, y })),
        moments: momentsOf(run, stepsPerPoint(runs)).map((x) => first + x),
      })),
    }),
  );
  return linePlot({ title, source: [...new Set(runs.map(scenarioLabel))].join(', ') }, panels);
}

function pointsOf({ steps, state }: RunHistory, { part, whole }: Curve, size: number): Point[] {
  const { stepMinutes } = state.scenario.clock;
  const groups = times(Math.ceil(steps.length / size), (index) => steps.slice(index * size, (index + 1) * size));
  return groups.flatMap((rows) => {
    const divisor = sum(rows.map((row) => whole(row, stepMinutes)));
    return divisor > 0 ? [{ x: rows[0].step * stepMinutes, y: sum(rows.map(part)) / divisor }] : [];
  });
}

function momentsOf({ incidents, state }: RunHistory, size: number): number[] {
  const steps = new Set(incidents.map(({ step }) => step - (step % size)));
  return [...steps].map((step) => step * state.scenario.clock.stepMinutes);
}
