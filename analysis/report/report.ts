import { sum } from '../../shared/collections.ts';
import { avsAreFree, FREE_AVS_NOTE } from '../../shared/domain/av-cost.ts';
import { stepsSoFar } from '../../shared/domain/open-end.ts';
import { warningsFor } from '../../shared/domain/warnings.ts';
import { ESTIMATED_FARES_NOTE } from '../../shared/look/estimated-fares.ts';
import { fleetInWords } from '../../shared/look/fleet-in-words.ts';
import { fixed } from '../../shared/look/numbers.ts';
import { BY_GROUP, HEADLINES } from '../../shared/protocol/measure-table.ts';
import { SETTING_KEYS, SETTINGS, type Settings } from '../../shared/scenario/settings.ts';
import { type Content, html, htmlTable, type Markup } from '../pages/html.ts';
import { captioned, page } from '../pages/page.ts';
import { COLOURS } from '../pages/svg.ts';
import { conclusionOf } from './conclusion.ts';
import { measuresTable, otherMeasuresTable, reasonsTable } from './measures.ts';
import { fleetPlot, imbalanceMaps, scenarioLabel, servicePlot, solverPlot, stepsPerPoint } from './plots.ts';
import type { RunHistory } from './run-history.ts';

const MOST_INCIDENTS = 50;

/** One page that needs no other file, and sets each run beside the first. */
export function reportPage(runs: readonly RunHistory[]): string {
  const several = runs.length > 1;
  const drawn = runs.slice(0, COLOURS);
  const size = stepsPerPoint(drawn);
  const warmup = runs.some(({ state }) => state.settings.warmupSteps > 0);
  const solved = drawn.some(({ steps }) => steps.some(({ solver }) => solver !== null));
  return page(
    `${several ? `${runs.length} runs` : runs[0].name} · ${[...new Set(runs.map(scenarioLabel))].join(', ')}`,
    html`${conclusionOf(runs).map((sentence) => html`<p class="conclusion">${sentence}</p>`)}
${cautions(runs).map((caution) => html`<p class="alert">${caution}</p>`)}
${runsTable(runs)}
<p>An AV is an automated vehicle, which follows the controller. The other vehicles have human drivers, who choose their trips.</p>
<h2>Results</h2>
<p>${warmup && 'Measures leave out the warm-up. '}${several && html`Under each measure is its difference from <b>${runs[0].name}</b>. Each run has one seed, so a small difference may be chance.`}</p>
${measuresTable(runs, HEADLINES)}
<h2>AVs and drivers</h2>
${measuresTable(runs, BY_GROUP['By fleet'])}
${settingsChapter(runs)}
<h2>Over time</h2>
${captioned(servicePlot(drawn), html`${warmup && 'Warm-up included. '}${size > 1 && `A point is the mean of ${size} steps. `}A ride is booked whole when it is matched.${drawn.some(({ measures }) => measures.cancelled > 0) && ' So is a cancellation, which counts as left unserved.'}${drawn.some(({ incidents }) => incidents.length > 0) && " An upright line in a run's colour marks a change, fork, restart or fallback."}`)}
${captioned(fleetPlot(drawn), 'AVs above, and drivers below. Vehicles that are neither idle nor carrying a passenger are driving empty, standing for a passenger, or off shift.')}
<h2>Why requests went unserved</h2>
${reasonsTable(runs)}
<h2>Shortage and surplus</h2>
<p>The requests that start in each zone, less the rides that end there. Purple zones need more vehicles than rides bring them, and green zones fewer.${several && ' Maps of one scenario share a scale.'}</p>
${imbalanceMaps(drawn)}
<h2>Solver</h2>
${solverTable(runs)}
${solved && captioned(solverPlot(drawn), 'The gap is how far a plan can be, at most, from the best one. Times depend on the machine and its load.')}
<h2>Swaps, restarts and fallbacks</h2>
${incidentsTable(runs)}
<h2>Other measures</h2>
${otherMeasuresTable(runs)}`,
  );
}

function cautions(runs: readonly RunHistory[]): string[] {
  const differ = (of: (run: RunHistory) => unknown): boolean => new Set(runs.map(of)).size > 1;
  const synthetic = new Set(runs.flatMap(({ state: { scenario } }) => (scenario.synthetic ? [scenario.name] : [])));
  const measuredMinutes = ({ state }: RunHistory): number =>
    Math.max(0, state.step - state.settings.warmupSteps) * state.scenario.clock.stepMinutes;
  return [
    ...[...synthetic].map((name) => `The demand of ${name} is synthetic: generated, not observed.`),
    ...new Set(runs.flatMap(({ state }) => state.mistakes.warnings)),
    ...new Set(runs.flatMap(({ state, measures }) => warningsFor(state.scenario, state.settings, measures))),
    ...runs.flatMap(({ name, state }) =>
      state.ended ? [] : [`${name} is unfinished: it has played ${stepsSoFar(state.step, state.settings)}.`],
    ),
    runs.some(({ state }) => avsAreFree(state.settings)) && FREE_AVS_NOTE,
    runs.some(({ state }) => state.scenario.demand.faresEstimated) && ESTIMATED_FARES_NOTE,
    differ(({ state }) => JSON.stringify({ ...state.scenario, settings: null })) && "The runs' scenarios differ.",
    differ(measuredMinutes) && 'The runs are measured over different lengths of time, so their totals do not compare.',
    runs.length > COLOURS && `The plots and maps show the first ${COLOURS} runs, and the tables all of them.`,
  ].filter((caution) => caution !== false);
}

function runsTable(runs: readonly RunHistory[]): Markup {
  const rows = runs.map((run) => {
    const { clock, zones, currency } = run.state.scenario;
    const facts = `${fixed(zones.length)} zones, from ${clock.start}${clock.date ? ` on ${clock.date}` : ''}, ${clock.stepMinutes}-minute steps, ${currency}`;
    const deciders = (role: 'controller' | 'drivers'): string =>
      [...new Set(run.steps.map((row) => row[role]))].join(', ');
    return [
      html`<b>${run.name}</b><small>run ${run.state.run}</small>`,
      html`${scenarioLabel(run)}<small>${facts}</small>`,
      deciders('controller'),
      deciders('drivers'),
      fixed(run.state.settings.fleet + run.state.settings.addedAvs),
      fleetInWords(run.state.settings),
      fixed(run.state.step),
    ];
  });
  return htmlTable(['Run', 'Scenario', 'Controller', 'Drivers', 'Vehicles', 'AVs', 'Steps'], rows, 4);
}

function settingsChapter(runs: readonly RunHistory[]): Markup {
  const shown = ({ firstSettings, state }: RunHistory, key: keyof Settings): string =>
    String(firstSettings[key]) === String(state.settings[key])
      ? `${state.settings[key]}`
      : `${firstSettings[key]} → ${state.settings[key]}`;
  const row = (key: keyof Settings, of: readonly RunHistory[]): Content[] => [
    html`${SETTINGS[key].label}<small>${key}: ${SETTINGS[key].schema.description}</small>`,
    ...of.map((run) => shown(run, key)),
  ];
  const differing = SETTING_KEYS.filter((key) => new Set(runs.map((run) => shown(run, key))).size > 1);
  const differences = differing.map((key) => row(key, runs));
  const shared = SETTING_KEYS.filter((key) => !differing.includes(key)).map((key) => row(key, runs.slice(0, 1)));
  const rest = (title: string): Markup =>
    html`<details><summary>${title}</summary>${htmlTable(['Setting', 'Value'], shared, 2)}</details>`;
  if (runs.length === 1) return rest('Settings');
  const head = ['Setting', ...runs.map(({ name }) => name)];
  return html`<h2>Settings that differ</h2>
${differing.length > 0 ? htmlTable(head, differences, head.length) : html`<p>None.</p>`}${rest('Settings that all runs share')}`;
}

function solverTable(runs: readonly RunHistory[]): Markup {
  const rows = runs.map(({ name, steps }) => {
    const solved = steps.filter(({ solver }) => solver !== null);
    if (solved.length === 0) return [name, 'none', 0, '–', '–', '–', '–'];
    const meanAndWorst = (values: number[], decimals: number): string[] =>
      [sum(values) / values.length, values.reduce((a, b) => Math.max(a, b))].map((value) => fixed(value, decimals));
    const [solveMs, gaps] = [solved.map((row) => row.solve_ms ?? 0), solved.map((row) => 100 * (row.gap ?? 0))];
    const solvers = [...new Set(solved.map(({ solver }) => solver))].join(', ');
    return [name, solvers, fixed(solved.length), ...meanAndWorst(solveMs, 1), ...meanAndWorst(gaps, 3)];
  });
  return htmlTable(
    ['Run', 'Solver', 'Steps solved', 'Mean, ms', 'Slowest, ms', 'Mean gap, %', 'Largest gap, %'],
    rows,
    2,
  );
}

function incidentsTable(runs: readonly RunHistory[]): Markup {
  const rows = runs.flatMap(({ name, incidents }) => {
    const listed = incidents.slice(0, MOST_INCIDENTS).map(({ step, lastStep, kind, detail }) => {
      return [name, lastStep > step ? `${step} to ${lastStep}` : step, kind, detail];
    });
    const more = incidents.length - listed.length;
    return more > 0
      ? [...listed, [name, 'later', `${fixed(more)} more`, 'An export of the events lists them all.']]
      : listed;
  });
  return rows.length > 0 ? htmlTable(['Run', 'Step', 'What', 'Detail'], rows, 4) : html`<p>None.</p>`;
}
