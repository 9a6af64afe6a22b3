import { sum } from '../../shared/collections.ts';
import { stillOpen } from '../../shared/domain/bonus-moves.ts';
import type { City } from '../../shared/domain/city.ts';
import { InputError } from '../../shared/errors.ts';
import type { AcceptObservation, Assignment, MoveOrder } from '../../shared/protocol/decisions.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { GOLDEN_SECTION, searchCumulative, shuffled } from '../../shared/random.ts';

interface MixPart {
  readonly model: DriverModel;
  readonly share: number;
}

/** A model with the idle drivers who follow it. */
interface Group {
  readonly model: DriverModel;
  readonly idleHvs: number[][];
}

/** The parts' memos, by their names. */
type Memos = Record<string, unknown>;

/** Reads `strategic=0.6,compliant=0.4`. */
export function parseMix(text: string): { name: string; share: number }[] {
  const fail = (why: string): never => {
    throw new InputError(`The mix "${text}" ${why}. Write it like strategic=0.6,compliant=0.4.`);
  };
  const parts = text.split(',').map((part) => {
    const [name, share, ...more] = part.split('=').map((word) => word.trim());
    const valid = share && more.length === 0 && Number(share) >= 0 && Number(share) <= 1;
    return valid ? { name, share: Number(share) } : fail(`needs a share from 0 to 1 for "${name}"`);
  });
  if (new Set(parts.map((part) => part.name)).size < parts.length) fail('names a model twice');
  const total = sum(parts.map((part) => part.share));
  if (Math.abs(total - 1) > 0.0101) fail(`has shares that add up to ${Number(total.toFixed(4))}, not 1`);
  return parts.map(({ name, share }) => ({ name, share: share / total }));
}

/** Each driver follows one of the models for good. Each model sees its own drivers only. */
export function mixOf(name: string, all: readonly MixPart[]): DriverModel {
  const parts = all.filter((part) => part.share > 0);
  const totals = parts.map((_, index) => sum(parts.slice(0, index + 1).map((part) => part.share)));
  const groupsOf = (idleHvs: readonly number[][], city: City): Group[] => {
    const offset = city.random(0, 'mix')(0);
    const partOf = (vehicle: number): number =>
      Math.min(parts.length - 1, searchCumulative(totals, (offset + vehicle * GOLDEN_SECTION) % 1));
    return parts.map(({ model }, index) => ({
      model,
      idleHvs: idleHvs.map((ids) => ids.filter((vehicle) => partOf(vehicle) === index)),
    }));
  };
  return {
    name,

    async reposition(observation, city) {
      const memos = observation.memo as Memos | null;
      const written: Memos = {};
      let moves: MoveOrder[] = [];
      let { moveBonuses } = observation;
      const idleCounts = observation.idleHvs.map((ids) => ids.length);
      for (const { model, idleHvs } of groupsOf(observation.idleHvs, city)) {
        const seen = { ...observation, idleHvs, idleCounts, moveBonuses, memo: memos?.[model.name] ?? null };
        const decision = await model.reposition?.(seen, city);
        moves = moves.concat(decision?.moves ?? []);
        moveBonuses &&= stillOpen(moveBonuses, decision?.moves ?? [], idleHvs);
        if (decision?.memo !== undefined) written[model.name] = decision.memo;
      }
      return { moves, memo: merged(memos, written) };
    },

    async accept(observation, city) {
      const memos = observation.memo as Memos | null;
      const written: Memos = {};
      let { requests } = observation;
      let assignments: Assignment[] = [];
      // Who chooses first has the best trips, so the order is drawn anew in each step.
      const order = city.random(observation.step, 'mix order');
      const groups = shuffled(groupsOf(observation.idleHvs, city), order);
      const claims = await claimsOf(groups.slice(1), observation, city);
      for (const { model, idleHvs } of groups) {
        const open = requests.filter(({ id }) => (claims.get(id) ?? model) === model);
        const seen = { ...observation, idleHvs, requests: open, memo: memos?.[model.name] ?? null };
        const decision = await model.accept(seen, city);
        const taken = new Set(decision.assignments.map((assignment) => assignment.request));
        requests = requests.filter((request) => !taken.has(request.id));
        assignments = assignments.concat(decision.assignments);
        if (decision.memo !== undefined) written[model.name] = decision.memo;
      }
      return { assignments, memo: merged(memos, written) };
    },
  };
}

/** The offered requests that these groups' drivers will accept, with their models. A group that chooses earlier must leave them. */
async function claimsOf(
  groups: readonly Group[],
  observation: AcceptObservation,
  city: City,
): Promise<Map<number, DriverModel>> {
  const claims = new Map<number, DriverModel>();
  if (!observation.offers) return claims;
  const offeredTo = new Map(observation.offers.map(({ request, vehicle }) => [request, vehicle]));
  for (const { model, idleHvs } of groups) {
    const own = new Set(idleHvs.flat());
    const requests = observation.requests.filter(({ id }) => own.has(offeredTo.get(id) ?? -1));
    const memo = (observation.memo as Memos | null)?.[model.name] ?? null;
    const { assignments } = await model.accept({ ...observation, idleHvs, requests, memo }, city);
    for (const { vehicle, request } of assignments) if (offeredTo.get(request) === vehicle) claims.set(request, model);
  }
  return claims;
}

function merged(memos: Memos | null, written: Memos): Memos | undefined {
  return Object.keys(written).length > 0 ? { ...memos, ...written } : undefined;
}

/** The drivers who queue in each zone. In a mix, those of the other models queue there too. */
export function queueLengths(observation: { idleHvs: readonly number[][]; idleCounts?: number[] }): number[] {
  return observation.idleCounts ?? observation.idleHvs.map((ids) => ids.length);
}
