import * as z from 'zod';
import { InputError } from '../shared/errors.ts';
import { settingsSchema } from '../shared/scenario/settings.ts';
import { validate } from '../shared/validate.ts';
import { TIME_UNITS } from './columns/times.ts';

export interface ImportProgress {
  readonly filesRead: number;
  readonly files: number;
  readonly rowsRead: number;
  /** Once the files are read: how many runs the fit has made. */
  readonly fitRuns?: number;
}

const MEAN_WAIT = { least: 0.1, most: 60 };

const text = z.string().optional();
const texts = (fewest = 0): z.ZodType<readonly string[]> => z.array(z.string()).min(fewest);

export const optionsSchema = z.strictObject({
  /** Trip files, or folders of them. */
  files: texts(),
  /** `ROLE=NAME`, for columns whose names do not say what they hold. */
  column: texts().optional(),
  distanceUnit: z.enum(['miles', 'km', 'metres']).optional(),
  durationUnit: z.enum(['seconds', 'minutes', 'hours', 'milliseconds']).optional(),
  /** What times that are bare numbers count. */
  timeUnit: z.enum(TIME_UNITS).optional(),
  fareUnit: z.enum(['whole', 'cents']).optional(),
  /** The coordinate system of points and shapes that are not in degrees, such as `EPSG:25831`. */
  crs: text,
  /** Drops a row that repeats another, even where rows have no ids. */
  dropRepeats: z.boolean().optional(),
  /** Whether 03/04 is the 3rd of April or March the 4th. */
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  encoding: text,
  currency: z.string().min(1).max(20).optional(),
  /** The city's, such as `Europe/Lisbon`. */
  timeZone: text,
  /** Shapes or centres in any known format, or a table of ids. With no zone option, the records decide. */
  zones: text,
  /** The zones' property that holds the ids that the trips use. */
  zoneId: text,
  /** `KEY=VALUE` conditions on the zones' properties, or on the trips' columns. */
  where: texts().optional(),
  /** Square zones with sides of this many km. */
  grid: z.number().min(0.05).max(100).optional(),
  /** Hexagonal zones at this H3 resolution. */
  h3: z.int().min(3).max(12).optional(),
  /** A table of minutes between zones, to use in place of the learned ones. */
  travelTimes: text,
  /** OSM PBF or XML, or OSMnx's GraphML, or a table of nodes and one of edges. */
  streets: texts(1).optional(),
  /** `YYYY-MM-DD`. The default is the busiest day. */
  date: text,
  /** `HH:MM`. With neither, the window is the day's busiest two hours. */
  from: text,
  to: text,
  /** Multiplies demand: 10 for a sample of one trip in ten. */
  scale: z.number().positive().optional(),
  fleet: settingsSchema.shape.fleet.optional(),
  /** With false, the scenario has zones alone: no coordinates, shifts, warm-up or fitted drivers. */
  fit: z.boolean().optional(),
  /** The share of their shifts that vehicles carry a passenger, for records that name no vehicles. */
  utilisation: z.number().min(0.05).max(0.95).optional(),
  /** How passengers get a ride. The default is `app` if the records have waits, or a mean wait is given. */
  hailing: z.enum(['app', 'street']).optional(),
  /** The mean minutes from a request to its pickup, for records that have no request times. */
  meanWait: z.number().min(MEAN_WAIT.least).max(MEAN_WAIT.most).optional(),
  /** The share of all requests that the recorded trips are, if it is known. */
  servedShare: z.number().min(0.05).max(1).optional(),
  name: z.string().min(1).max(200).optional(),
  /** The scenario file to write, if any. */
  out: z.string().min(1).optional(),
  force: z.boolean().optional(),
  onProgress: z.custom<(progress: ImportProgress) => void>().optional(),
});

export interface ImportOptions extends Readonly<z.output<typeof optionsSchema>> {}

export function checkOptions(options: ImportOptions): ImportOptions {
  const meanWait = options?.meanWait;
  const { least, most } = MEAN_WAIT;
  if (typeof meanWait === 'number' && (meanWait < least || meanWait > most)) {
    const seconds = meanWait > most ? ' If yours is in seconds, divide it by 60.' : '';
    throw new InputError(`--mean-wait is ${meanWait}, but must be from ${least} to ${most} minutes.${seconds}`);
  }
  return validate(optionsSchema, options, 'Import');
}
