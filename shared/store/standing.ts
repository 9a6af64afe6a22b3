// The `standing` table packs the idle vehicles that are not moving, each as a byte for its fleet and two
// little-endian 32-bit floats for its longitude and latitude.
import { IDLE, type WorldState } from '../domain/state.ts';
import type { Standing } from './tables.ts';

const VEHICLE_BYTES = 9;

/** Nothing in a scenario without coordinates. */
export function packStanding({ points, itineraries, vehicles }: WorldState): Buffer | undefined {
  if (!points) return undefined;
  const packed = Buffer.alloc(VEHICLE_BYTES * points.length);
  let at = 0;
  points.forEach((point, vehicle) => {
    if (vehicles.status[vehicle] !== IDLE || !vehicles.onShift[vehicle] || itineraries.has(vehicle)) return;
    at = packed.writeUInt8(vehicles.fleet[vehicle], at);
    at = packed.writeFloatLE(point[0], at);
    at = packed.writeFloatLE(point[1], at);
  });
  return packed.subarray(0, at);
}

export function unpackStanding(bytes: Uint8Array): Standing {
  const packed = Buffer.from(bytes);
  const standing: Standing = { automated: [], longitude: [], latitude: [] };
  for (let at = 0; at + VEHICLE_BYTES <= packed.length; at += VEHICLE_BYTES) {
    standing.automated.push(packed.readUInt8(at));
    standing.longitude.push(Number(packed.readFloatLE(at + 1).toFixed(5)));
    standing.latitude.push(Number(packed.readFloatLE(at + 5).toFixed(5)));
  }
  return standing;
}
