import type { Kysely } from 'kysely';
import { type AddedColumns, addColumns } from './add-columns.ts';

const ADDED: AddedColumns = {
  trips: { bonus: ['real', null], price_multiplier: ['real', null], willing_to_pay: ['real', null] },
  moves: { bonus: ['real', null] },
  steps: {
    bonuses: ['real', 0],
    consumer_surplus: ['real', 0],
    energy_used_kwh: ['real', null],
    energy_charged_kwh: ['real', null],
    energy_stored_kwh: ['real', null],
    mean_charge: ['real', null],
    lowest_charge: ['real', null],
    plugs_in_use: ['integer', null],
    plug_queue: ['integer', null],
  },
  zones: {
    turned_down: ['integer', 0],
    price_multiplier: ['real', 1],
    plugs_in_use: ['integer', null],
    plug_queue: ['integer', null],
  },
};

export function up(db: Kysely<unknown>): Promise<void> {
  return addColumns(db, ADDED);
}
