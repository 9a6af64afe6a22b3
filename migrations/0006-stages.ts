import type { Kysely } from 'kysely';
import { type AddedColumns, addColumns } from './add-columns.ts';

const ADDED: AddedColumns = {
  trips: {
    wanted_minute: ['real', null],
    accepted_minute: ['real', null],
    departed_minute: ['real', null],
    arrived_minute: ['real', null],
    pickup_minute: ['real', null],
    dropoff_minute: ['real', null],
    cancelled_minute: ['real', null],
    booked_ahead: ['integer', null],
  },
  moves: { cancelled_request: ['integer', null] },
  steps: {
    cancelled: ['integer', 0],
    avs_at_work: ['integer', null],
    hvs_at_work: ['integer', null],
    av_mean_wait_minutes: ['real', null],
    hv_mean_wait_minutes: ['real', null],
    av_loaded_km: ['real', null],
    av_pickup_km: ['real', null],
    av_unassigned_km: ['real', null],
    hv_loaded_km: ['real', null],
    hv_pickup_km: ['real', null],
    hv_unassigned_km: ['real', null],
  },
  zones: { cancelled: ['integer', 0] },
};

export function up(db: Kysely<unknown>): Promise<void> {
  return addColumns(db, ADDED);
}
