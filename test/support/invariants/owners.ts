import type { Settings } from '../../../index.ts';
import { eventsOf } from '../run-file.ts';

/** Whose the vehicles that take orders are. Contractors have the highest ids of those that replace drivers. */
export function ownersOf(file: string, settings: Settings): { ownAvs: number[]; contractors: number[] } {
  const [{ avs }] = eventsOf(file, 'FleetPlaced');
  const replacing = avs.filter((vehicle) => vehicle < settings.fleet);
  const contractors = replacing.slice(replacing.length - Math.round(replacing.length * settings.contractorShare));
  return { ownAvs: avs.filter((vehicle) => !contractors.includes(vehicle)), contractors };
}
