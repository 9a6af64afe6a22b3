import { FEW_REQUESTS, type ImportReport } from '../../importer/import-trips.ts';
import { STREET_DROPS } from '../../importer/streets/ways.ts';
import { DROP_REASONS, type DropReason } from '../../importer/trips/cleaning.ts';
import { formatNumber, formatTable, type Row } from '../output.ts';

const ZONES_FROM = { file: 'from the zone file', grid: 'squares', h3: 'H3 hexagons', ids: "from the records' ids" };

function formatLayout(layout: ImportReport['layouts'][0]): string {
  const { name, columns, currency, timeZone } = layout;
  const units: Record<string, string | undefined> = {
    start: layout.timeUnit,
    originLongitude: layout.crs,
    distance: layout.distanceUnit,
    duration: layout.durationUnit,
    fare: layout.fareUnit === 'cents' ? `${currency ?? ''} cents`.trim() : currency,
  };
  const lines = Object.entries(columns).map(
    ([role, column]) => `  ${role.padEnd(22)}${column}${units[role] ? ` (${units[role]})` : ''}`,
  );
  return [`${name} records${timeZone ? `, ${timeZone} time` : ''}`, ...lines, ''].join('\n');
}

function standingOf({ misses, isClose }: NonNullable<ImportReport['fit']>, rows: number): string {
  const few = rows < FEW_REQUESTS ? `, but so few recorded requests (${rows}) show little` : '';
  if (misses.length === 0) return `passes every check that the records support${few}`;
  return `${isClose ? 'is close to its records, with one near miss' : 'misses its records in'}: ${misses.join('; ')}`;
}

function formatFit({ fit, out, rowsInWindow }: ImportReport): string[] {
  if (!fit) return [];
  const served = `With no AVs the fitted twin serves ${formatNumber(100 * fit.servedShare, 1)}% of the requests.`;
  const outcome = `It ${standingOf(fit, rowsInWindow)}.`;
  return [
    formatTable(fit.findings.map(({ what, basis, how }): Row => [what, basis, how])),
    '',
    `${served} ${outcome} For details: mixfleet validate ${out}`,
    '',
  ];
}

function formatStreets({ streets }: ImportReport): Row[] {
  if (!streets) return [];
  const { nodes, edges, dropped, offStreetsShare, credit } = streets;
  return [
    [
      'Street edges',
      formatNumber(edges),
      `between ${formatNumber(nodes)} nodes; ${formatNumber(100 * offStreetsShare, 1)}% of trips' ends lie off them. ${credit}`,
    ],
    ...Object.entries(dropped).map(
      ([reason, count]): Row => ['  dropped', formatNumber(count), STREET_DROPS[reason as keyof typeof STREET_DROPS]],
    ),
  ];
}

function whyDropped(reason: DropReason, { cancelledRequests }: ImportReport): string {
  const isPlayed = reason === 'cancelled' && cancelledRequests > 0;
  return `${DROP_REASONS[reason]}${isPlayed ? ', so no trips; those in the window still count among the requests below' : ''}`;
}

function requestParts({ cancelledRequests, bookedRequests }: ImportReport): Row[] {
  const parts = [
    ['  cancelled', cancelledRequests, 'of them, in the records'],
    ['  booked ahead', bookedRequests, 'of them; their waits count from the booked time'],
  ] as const;
  return parts.filter(([, count]) => count > 0).map(([label, count, remark]) => [label, formatNumber(count), remark]);
}

export function formatReport(report: ImportReport): string {
  const { learnedFrom, meanError, period } = report;
  const dates = learnedFrom.length <= 4 ? learnedFrom.join(', ') : `${learnedFrom[0]} to ${learnedFrom.at(-1)}`;
  const warmup = report.fit?.warmupMinutes ? `, after a warm-up of ${report.fit.warmupMinutes} minutes` : '';
  const errors = [
    ['Trip time error', meanError.minutes, 'minutes'],
    ['Distance error', meanError.distanceKm, 'km'],
    ['Fare error', meanError.fare, report.currency],
  ] as const;
  const table = formatTable([
    ['Rows read', formatNumber(report.rowsRead), `from ${report.files} ${report.files === 1 ? 'file' : 'files'}`],
    ...Object.entries(report.dropped).map(
      ([reason, count]): Row => ['  dropped', formatNumber(count), whyDropped(reason as DropReason, report)],
    ),
    [
      'Rows kept',
      formatNumber(report.rowsKept),
      report.unserved > 0 ? `${formatNumber(report.unserved)} of them never served` : '',
    ],
    ['Days', formatNumber(period.days), `${period.first} to ${period.last}`],
    null,
    [
      'Zones',
      formatNumber(report.zones),
      `${ZONES_FROM[report.zonesFrom]}; ${formatNumber(report.pairsFilled)} pairs without trips are estimated`,
    ],
    ...formatStreets(report),
    ['Requests', formatNumber(report.requests), `${report.date}, ${report.from} to ${report.to}${warmup}`],
    ...requestParts(report),
    ['Days learned from', formatNumber(learnedFrom.length), dates],
    ...errors.flatMap(([label, error, unit]): Row[] => {
      if (!error) return [];
      const remark = `${unit} a request; zone-pair medians give ${formatNumber(error.pairMedians, 2)}`;
      return [[label, formatNumber(error.scenario, 2), remark]];
    }),
    null,
    ...Object.entries(report.settings).map(
      ([key, value]): Row => [key, String(value), report.reasons[key as keyof ImportReport['settings']]],
    ),
  ]);
  return [
    ...report.layouts.map(formatLayout),
    table,
    '',
    ...formatFit(report),
    ...report.notes.filter((note) => !report.warnings.includes(note)),
    `Wrote ${report.out}. Run it with: mixfleet run ${report.out}`,
  ].join('\n');
}

/** One line, for a day that was read along with another. */
export function formatFurtherDay({ out, requests, settings, fit, rowsInWindow }: ImportReport): string {
  return `Also wrote ${out}: ${formatNumber(requests)} requests, ${formatNumber(settings.fleet)} vehicles${fit ? `; ${standingOf(fit, rowsInWindow)}` : ''}.`;
}
