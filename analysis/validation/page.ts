import { sum, times, zeros } from '../../shared/collections.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { MEASURES } from '../../shared/protocol/measure-table.ts';
import { minuteOfDay } from '../../shared/scenario/clock.ts';
import type { Point } from '../../shared/scenario/point.ts';
import { rectangle } from '../../shared/scenario/polygon.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import { html, htmlTable, type Markup } from '../pages/html.ts';
import { linePlot, type Panel } from '../pages/line-plot.ts';
import { captioned, page } from '../pages/page.ts';
import { zoneMap } from '../pages/zone-map.ts';
import { type Check, figuresOf } from './check.ts';
import { type Figures, hopsOf, type Side, waitsOf } from './comparison.ts';
import { comparableMinutes, errorIn, type Means } from './scores.ts';
import { standingOf, type Validation, verdictOf } from './validation.ts';

const SIDES = [
  ['Records', 'records'],
  ['Twin', 'twin'],
] as const;
const CURVE_POINTS = 60;

/** One page that needs no other file. */
export function validationPage(validation: Validation): string {
  const { scenario, settings, checks, misses, isClose, squares, waitsByPlace } = validation;
  const spreads = spreadPlot(validation);
  const isMade = (wanted: Check['name']): boolean =>
    checks.some(({ name, outcome }) => name === wanted && outcome !== 'unsupported');
  return page(
    `Does the twin do what the fleet did? · ${scenario.name}${scenario.synthetic ? ' (synthetic)' : ''}`,
    html`<p class="${misses.length > 0 && !isClose ? 'alert' : ''}"><b>${verdictOf(checks)}</b></p>
<p>${scenario.description} The twin has ${fixed(settings.fleet)} vehicles with <i>${settings.drivers}</i> drivers, and seed ${settings.seed}.${settings.warmupSteps > 0 && ' The warm-up is left out.'}</p>
${checksTable(checks)}
<p><small>A <b>gap</b> is the time from a vehicle's drop-off to its next pickup, and a <b>hop</b> the straight line between the two.
Their error, like that of the distribution of waits, is the largest difference between the two sides' curves below: 0 for the same spread, and 1 for no overlap.
An error by place or by hour is that of each place's or hour's mean, weighted by its trips.</small></p>
${misses.length > 0 && html`<h2>What to try</h2><ul>${checks.map(({ label, advice }) => advice && html`<li><b>${label}.</b> ${advice}</li>`)}</ul>`}
<h2>By hour</h2>
${captioned(hourPlot(validation), 'A trip counts in the hour of its request, and a gap in the hour when it begins. A panel with one line has nothing in the records to be held against.')}
${spreads && html`<h2>How the values are spread</h2>${captioned(spreads, `The closer the curves, the better.${scenario.stages ? '' : ' Recorded times are rounded to whole steps, as this twin has no finer ones.'}`)}`}
<h2>By place</h2>
${isMade('waitByPlace') && captioned(errorMap(scenario, 'wait', waitsByPlace), 'Places where 20 recorded trips or more start. In a quiet one, chance alone makes an error of 10 to 20%.')}
${isMade('gapByPlace') && captioned(errorMap(scenario, 'gap', squares), 'Squares of 2 km with 30 recorded drop-offs or more. The quiet ones at the edge are noisy, and count for little.')}
${captioned(servedMap(validation), 'By the zone where the trips start.')}
<h2>What no check can tell</h2>
<p>Records of served trips do not show the requests that nobody served, and they bound the least pay that drivers accept only from above.
Nor do they show how drivers would answer a fleet of AVs. Those remain assumptions, however well the twin matches.</p>`,
  );
}

function checksTable(checks: readonly Check[]): Markup {
  const rows = checks.map((check) => {
    const [outcome, evidence] = standingOf(check);

    return [
      check.label,
      check.outcome === 'miss' ? html`<b class="${check.isNear ? '' : 'alert'}">${outcome}</b>` : outcome,
      html`${evidence}<small>${check.remark}</small>`,
      ...figuresOf(check),
    ];
  });
  return htmlTable(['Check', 'Outcome', 'Evidence', 'Records', 'Twin', 'Error', 'Limit'], rows, 3);
}

function hourPlot({ scenario, hours }: Validation): Markup {
  const first = minuteOfDay(hours[0].from) / 60;
  const panel = (title: string, unit: string, key: keyof Figures): Panel => ({
    title,
    unit,
    xLabel: 'Time of day',
    isClock: true,
    includeZero: true,
    series: SIDES.map(([name, side]) => ({
      name,
      points: hours.flatMap((hour, at) =>
        hour[side][key] === null ? [] : { x: 60 * (first + at), y: hour[side][key] },
      ),
    })),
  });
  const panels = [
    panel('Trips served', 'trips', 'trips'),
    panel('On shift', 'vehicles', 'onShift'),
    panel(MEASURES.meanWaitMinutes.label, 'minutes', 'waitMinutes'),
    panel('Mean gap', 'minutes', 'gapMinutes'),
    panel('Mean hop', 'km', 'hopKm'),
  ].filter(({ series }) => series.some(({ points }) => points.length > 0));
  return linePlot({ title: 'The records and the twin, by hour', source: scenario.name }, panels, 3);
}

function spreadPlot({ scenario, sides, checks }: Validation): Markup | undefined {
  const panel = (name: Check['name'], title: string, unit: string, valuesOf: (side: Side) => number[]): Panel[] => {
    if (checks.some((check) => check.name === name && check.outcome === 'unsupported')) return [];
    const recorded = Float64Array.from(valuesOf(sides.records)).sort();
    if (recorded.length === 0) return [];
    const most = Math.max(1, Math.ceil(recorded[Math.floor(0.95 * recorded.length)]));
    const series = SIDES.map(([label, side]) => {
      const values = valuesOf(sides[side]);
      const shareUpTo = (x: number): number =>
        (100 * values.filter((value) => value <= x).length) / (values.length || 1);
      const xs = times(CURVE_POINTS + 1, (at) => (at * most) / CURVE_POINTS);
      return { name: label, points: xs.map((x) => ({ x, y: shareUpTo(x) })) };
    });
    return [{ title, unit: '% at or below', xLabel: unit, includeZero: true, dense: true, series }];
  };
  const panels = [
    ...panel('gap', 'Gaps', 'minutes', ({ gaps }) => gaps.map((gap) => comparableMinutes(gap.minutes, scenario))),
    ...panel('hop', 'Hops', 'km', ({ gaps }) => hopsOf(gaps)),
    ...panel('wait', 'Waits', 'minutes', ({ trips }) =>
      waitsOf(trips).map((minutes) => comparableMinutes(minutes, scenario)),
    ),
  ];
  const text = { title: 'How gaps, hops and waits are spread', source: scenario.name };
  return panels.length > 0 ? linePlot(text, panels) : undefined;
}

function errorMap(
  scenario: Scenario,
  what: 'gap' | 'wait',
  places: readonly (Means & { readonly corners?: readonly [Point, Point]; readonly zone?: string })[],
): Markup {
  const shapes = places.map(({ corners, zone, recordsMinutes, recordedTrips }, at) => {
    const recorded = `${fixed(recordedTrips)} recorded ${what}s of ${fixed(recordsMinutes, 1)} minutes`;
    if (corners) return { id: String(at), name: recorded, polygons: [[rectangle([...corners[0], ...corners[1]])]] };
    const own = scenario.zones.find(({ id }) => id === zone) as Scenario['zones'][number];
    return { ...own, name: own.name ? `${own.name}: ${recorded}` : recorded };
  });
  const text = { title: `Error of the mean ${what}`, unit: '% of the recorded', source: scenario.name };
  const errors = places.map((place) => 100 * errorIn(place));
  const widest = Math.max(...errors.map(Math.abs));
  return zoneMap(
    { ...text, above: 'longer in the twin', below: 'shorter in the twin' },
    { zones: shapes, streets: scenario.streets },
    errors,
    [-widest, widest],
  );
}

function servedMap({ scenario, sides }: Validation): Markup {
  const lost = zeros(scenario.zones.length);
  for (const { origin } of sides.records.trips) lost[origin]++;
  for (const { origin } of sides.twin.trips) lost[origin]--;
  const unit = `${fixed(sum(lost))} of ${fixed(sides.records.trips.length)} trips`;
  const text = { title: 'Recorded trips not served', unit, source: scenario.name };
  return zoneMap({ ...text, above: 'fewer in the twin', below: 'more in the twin' }, scenario, lost);
}
