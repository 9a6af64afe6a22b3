import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { InputError } from '../../shared/errors.ts';
import type { MoveRow, StepRow, TripRow } from '../../shared/store/tables.ts';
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
      const steps = record.read((database) =>
        database
          .prepare<number[], StepRow>('SELECT * FROM steps WHERE step >= ? AND step < ? ORDER BY step')
          .all(from, until),
      );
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
      const details = recordOf(context).read(
        (database): VehicleDetails => ({
          vehicle,
          trips: database
            .prepare<[number], TripRow>('SELECT * FROM trips WHERE vehicle = ? ORDER BY +matched_step')
            .all(vehicle),
          moves: database
            .prepare<[number], MoveRow>('SELECT * FROM moves WHERE vehicle = ? ORDER BY step')
            .all(vehicle),
        }),
      );
      const known = vehicle < recordOf(context).lineup.kinds.length || details.trips.length + details.moves.length > 0;
      if (!known) throw missing(`vehicle ${vehicle}`);
      return context.json(details);
    })
    .get('/:run/requests/:request', (context) => {
      const request = wholeNumber(context.req.param('request'), 'request');
      const trip = recordOf(context).read((database) =>
        database.prepare<[number], TripRow>('SELECT * FROM trips WHERE request = ?').get(request),
      );
      if (!trip) throw missing(`request ${request}`);
      return context.json(trip);
    });
}

function wholeNumber(text: string | undefined, what: string): number {
  if (/^\d{1,15}$/.test(text ?? '')) return Number(text);
  throw new InputError(`The ${what} "${text}" must be a whole number, 0 or more.`);
}

function missing(what: string): HTTPException {
  return new HTTPException(404, { message: `There is no ${what}.` });
}
