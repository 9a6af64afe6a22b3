import { toSeconds } from './durations.ts';
import { bareName, type Columns, type Role } from './roles.ts';
import { median, type Sample } from './sample.ts';
import type { Units } from './settle-units.ts';

/** A format whose specification says what its columns hold. */
export interface Tool extends Units {
  readonly name: string;
  /** Tested against the bare column names, joined by spaces. */
  readonly signature: RegExp;
  /** Bare names for each role, the likeliest first. None bars the role. */
  readonly roles: Readonly<Partial<Record<Role, readonly string[]>>>;
}

const TOOLS: readonly Tool[] = [
  {
    name: 'FleetPy',
    signature: /^(?!.*\bpickuptime\b)(?=.*\bstart\b)(?=.*\bend\b).*\brqtime\b/,
    roles: { start: ['rqtime'], origin: ['start'], destination: ['end'], end: [], request: [] },
    timeUnit: 'seconds',
  },
  {
    name: 'MaaSSim',
    signature: /^(?=.*\borigin\b)(?=.*\bdestination\b).*\btreq\b/,
    roles: { start: ['treq'], duration: ['ttrav'], distance: ['dist'], end: [], request: [] },
    distanceUnit: 'metres',
    durationUnit: 'seconds',
  },
  {
    name: 'MATSim DRT',
    signature: /^(?=.*\bfromlinkid\b)(?=.*\bwaittime\b).*\bdeparturetime\b/,
    roles: {
      start: ['departuretime'],
      wait: ['waittime'],
      duration: ['invehicletraveltime', 'traveltime'],
      origin: ['fromlinkid'],
      destination: ['tolinkid'],
      distance: ['traveldistancem'],
      fare: ['fareforleg'],
      end: [],
      request: [],
    },
    timeUnit: 'seconds',
    durationUnit: 'seconds',
  },
  {
    name: 'MDS',
    signature:
      /^(?=.*\b(deviceid|providerid)\b)(?=.*\btripid\b)(?=.*\bstarttime\b).*\b(route|startlocationlat|actualcost|standardcost)\b/,
    roles: {
      fare: ['actualcost', 'standardcost'],
      vehicle: ['deviceid', 'vehicleid'],
      distance: ['distance', 'tripdistance'],
    },
    distanceUnit: 'metres',
    durationUnit: 'seconds',
    fareUnit: 'cents',
  },
];

export function toolOf(names: readonly string[]): Tool | undefined {
  return TOOLS.find(({ signature }) => signature.test(names.map(bareName).join(' ')));
}

export function columnsOfTool({ roles }: Tool, sample: Sample): Columns {
  const columns: Partial<Record<Role, string>> = {};
  for (const [role, names] of Object.entries(roles) as [Role, string[]][]) {
    const found = names.flatMap((bare) =>
      sample.columns.filter(({ name, filled }) => bareName(name) === bare && filled.length > 0),
    );
    if (found.length > 0 || names.length === 0) columns[role] = found[0]?.name ?? '';
  }
  const [fare, duration, distance] = [columns.fare, columns.duration, columns.distance].map((name) => sample.get(name));
  // A study that charges nothing still writes fares. One that sets no speed writes a second for each metre.
  if (fare && median(fare.numbers) === 0) columns.fare = '';
  const seconds = duration && toSeconds(duration.cells, { path: '', decimal: 'point' }, 'seconds');
  if (seconds && distance && median(seconds.map((each, row) => Math.abs(each - distance.numbers[row]))) < 1)
    columns.duration = '';
  return columns;
}
