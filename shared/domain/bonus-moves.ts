import type { MoveOrder, RepositionObservation } from '../protocol/decisions.ts';
import type { MoveBonus } from './events.ts';

/** What a driver in a zone thinks of driving to another empty, against staying. */
export type MoveGain = (vehicle: number, from: number, to: number) => number;

/**
 * The usual moves, with those first that drivers make for a bonus. An offer is taken by those who gain most by it, as
 * long as they do not lose.
 */
export function withBonusMoves(
  { idleHvs, moveBonuses }: RepositionObservation,
  usual: MoveOrder[],
  gainOf: MoveGain,
): MoveOrder[] {
  if (!moveBonuses) return usual;
  const moving = new Map<number, MoveOrder>();
  const candidatesFor = ({ from, to, amount }: MoveBonus): { vehicle: number; gain: number }[] =>
    (from === undefined ? [...idleHvs.keys()] : [from]).flatMap((zone) =>
      (zone === to ? [] : idleHvs[zone]).map((vehicle) => ({ vehicle, gain: amount + gainOf(vehicle, zone, to) })),
    );
  for (const offer of moveBonuses) {
    const takers = candidatesFor(offer).filter(({ vehicle, gain }) => gain >= 0 && !moving.has(vehicle));
    for (const { vehicle } of takers.sort((a, b) => b.gain - a.gain).slice(0, offer.drivers)) {
      moving.set(vehicle, { vehicle, to: offer.to });
    }
  }
  return [...moving.values(), ...usual.filter(({ vehicle }) => !moving.has(vehicle))];
}

/** The offers that some drivers' moves leave for the others. */
export function stillOpen(
  offers: readonly MoveBonus[],
  moves: readonly MoveOrder[],
  idleHvs: readonly number[][],
): MoveBonus[] {
  return offers.flatMap((offer) => {
    const { from, to } = offer;
    const takers = moves.filter(
      (move) => move.to === to && (from === undefined || idleHvs[from].includes(move.vehicle)),
    );
    return takers.length < offer.drivers ? [{ ...offer, drivers: offer.drivers - takers.length }] : [];
  });
}
