import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { sql } from 'kysely';
import { InputError } from '../../shared/errors.ts';
import { allRows, during, tables } from '../../shared/store/queries.ts';
import type { CityInfo, Timeline, VehicleDetails } from './api.ts';
import { frameAt, zoneDetails } from './frames.ts';
import { periodOf, reachOf } from './periods.ts';
import type { RunRecord } from './run-record.ts';
import type { Twins } from './twins.ts';

const TIMELINE_STEPS = 2000;

/** The routes that read a run's tables. They need no world. */
export function readRoutes(twins: Twins): Hono {
  const recordOf = (context: Context): RunRecord => twins.named(context.req.param('run') as string).record;
  const stepOf = (context: Context): number => {
    const step = wholeNumber(context.req.param('step'), 'step');
    const record = recordOf(context);
    if (step < record.projectedSteps || step < record.refresh().projectedSteps) return step;
    throw missing(`step ${step}: the run has ${record.projectedSteps} so far`);
  };
  return new Hono()
    .get('/', (context) => context.json(twins.list()))
    .get('/:run/city', (context) => {
      const { name, description, clock, zones, streets: whole } = recordOf(context).scenario;
      const { credit, nodes, edges, names, labels } = whole ?? {};
      const streets = nodes && edges && { credit, nodes, edges, names, labels };
      return context.json({ name, description, clock, zones, streets } satisfies CityInfo);
    })
    .get('/:run/period', (context) => {
      const record = recordOf(context).refresh();
      const [from, to] = ['from', 'to'].map((end) =>
        Math.min(wholeNumber(context.req.query(end), end), record.projectedSteps),
      );
      const streets = context.req.query('streets');
      if (streets === undefined || streets === 'empty' || streets === 'loaded')
        return context.json(periodOf(record, from, to, streets));
      throw new InputError(`streets is "${streets}", but must be empty or loaded.`);
    })
    .get('/:run/reach', (context) => {
      const [from, every] = ['from', 'every'].map((name) => wholeNumber(context.req.query(name), name));
      return context.json(reachOf(recordOf(context).refresh(), from, Math.max(1, every)));
    })
    .get('/:run/steps', (context) => {
      const from = wholeNumber(context.req.query('from') ?? '0', 'from');
      const record = recordOf(context).refresh();
      const until = Math.min(from + TIMELINE_STEPS, record.projectedSteps);
      const steps = record.rows(during('steps', 'step', { from, to: until }).selectAll().orderBy('step'));
      return context.json({
        steps,
        marks: record.marks.filter(({ step }) => step >= from && step < until),
      } satisfies Timeline);
    })
    .get('/:run/steps/:step', (context) => context.json(frameAt(recordOf(context), stepOf(context))))
    .get('/:run/steps/:step/zones/:zone', (context) => {
      const number = wholeNumber(context.req.param('zone'), 'zone');
      const zone = recordOf(context).scenario.zones[number];
      if (!zone) throw missing(`zone number ${number}`);
      return context.json(zoneDetails(recordOf(context), stepOf(context), zone.id));
    })
    .get('/:run/vehicles/:vehicle', (context) => {
      const vehicle = wholeNumber(context.req.param('vehicle'), 'vehicle');
      const details = vehicleDetails(recordOf(context), vehicle);
      const known = vehicle < recordOf(context).lineup.kinds.length || details.trips.length + details.moves.length > 0;
      if (!known) throw missing(`vehicle ${vehicle}`);
      return context.json(details);
    })
    .get('/:run/requests/:request', (context) => {
      const request = wholeNumber(context.req.param('request'), 'request');
      const [trip] = recordOf(context).rows(tables.selectFrom('trips').selectAll().where('request', '=', request));
      if (!trip) throw missing(`request ${request}`);
      return context.json(trip);
    });
}

function vehicleDetails(record: RunRecord, vehicle: number): VehicleDetails {
  const trips = tables.selectFrom('trips').selectAll().where('vehicle', '=', vehicle);
  const moves = tables.selectFrom('moves').selectAll().where('vehicle', '=', vehicle);
  return record.read((database) => ({
    vehicle,
    // The plus keeps SQLite from reading every trip through the index of that column.
    trips: allRows(
      database,
      trips.orderBy(({ ref }) => sql`+${ref('matched_step')}`),
    ),
    moves: allRows(database, moves.orderBy('step')),
  }));
}

function wholeNumber(text: string | undefined, what: string): number {
  if (/^\d{1,15}$/.test(text ?? '')) return Number(text);
  throw new InputError(`The ${what} "${text}" must be a whole number, 0 or more.`);
}

function missing(what: string): HTTPException {
  return new HTTPException(404, { message: `There is no ${what}.` });
}
