import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Check } from './check.ts';

type Miss = Pick<Check, 'name' | 'records' | 'twin'>;

/** What to try about a check that missed. */
export function adviceFor({ name, records, twin }: Miss, scenario: Scenario): string {
  if (!scenario.stages) {
    return 'Import the trips again, without --no-fit. This scenario has no times to accept, to find a passenger or to board, and may lack more.';
  }
  const isTooHigh = (twin ?? 0) > (records ?? 0);
  const hasOtherDays = scenario.habits?.source === 'learned';
  const otherDays = 'Import it together with more days of the same kind, so that it has more to learn from.';
  const ownFleet = "Leave out --fleet, here and in the import, so that the twin has the records' own shifts.";
  const cruising = `${hasOtherDays ? 'If the day is unusual, such as a holiday, import it together with days like it.' : otherDays} Or ${isTooHigh ? 'lower' : 'raise'} habits.cruiseShare in the scenario, so that ${isTooHigh ? 'fewer' : 'more'} drivers cruise.`;
  const advice: Record<Check['name'], string> = {
    served: isTooHigh
      ? 'Set demandScale back to the value that the import chose.'
      : 'Try --set driverRatePerMinute=0 or a higher maxPickupMinutes. If neither helps, vehicles are too few: try a larger --fleet.',
    onShift: ownFleet,
    occupied: `It follows from the trips served and the shifts, so mend those first. ${ownFleet}`,
    emptyKm: cruising,
    gap: `${hasOtherDays ? 'If the day is unusual, such as a holiday, import it together with days like it.' : otherDays} If the ids are not those of vehicles, import with --column vehicle= to leave them out.`,
    hop: cruising,
    gapByPlace: hasOtherDays
      ? 'If the day is unusual, such as a holiday, import it together with days like it.'
      : otherDays,
    wait: `Import without --fleet and --utilisation, so that the waits choose the supply. Or try a ${isTooHigh ? 'larger' : 'smaller'} --fleet here.`,
    waitSpread: `If the records have accepted and on-scene times, name them with --column accepted=NAME and --column onScene=NAME. If they hold several operators or services, choose one with --where. ${otherDays}`,
    waitByPlace: `${otherDays} With --streets, pickups follow the roads, and with a finer --grid, smaller places get their own times.`,
    waitByHour: `Where shifts are inferred, they follow demand, and real ones may not. ${otherDays} Or import a shorter window.`,
    cancelled: `Try a ${isTooHigh ? 'higher' : 'lower'} cancelAfterMinutes with --set.`,
  };
  return advice[name];
}
