import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Check } from './check.ts';

type Miss = Pick<Check, 'name' | 'records' | 'twin' | 'isGiven'>;

/** A mean wait that is off by this share explains a miss in the waits' other checks. */
const MEAN_EXPLAINS = 0.25;
const MORE_DAYS = 'Import it together with more days of the same kind, so that it has more to learn from.';
const UNUSUAL_DAY = 'If the day is unusual, such as a holiday, import it together with days like it.';
const OWN_SHIFTS = "Leave out --fleet, here and in the import, so that the twin has the records' own shifts.";
const OF_WAITS: readonly Check['name'][] = ['waitSpread', 'waitByPlace', 'waitByHour'];
const STAGE_COLUMNS = [
  { stage: 'accept', times: 'accepted', role: 'accepted' },
  { stage: 'kerb', times: 'on-scene', role: 'onScene' },
] as const;

/** What to try about a check that missed. */
export function adviceFor({ name, records, twin, isGiven }: Miss, scenario: Scenario): string {
  if (!scenario.stages) {
    return 'Import the trips again, without --no-fit. This twin has no times to accept, to find a passenger or to board.';
  }
  const isTooHigh = (twin ?? 0) > (records ?? 0);
  if (isGiven) {
    return `Check that the import's --mean-wait is in minutes and ends at the pickup. If so, try a ${isTooHigh ? 'larger' : 'smaller'} --fleet.`;
  }
  const isMeanOff = Math.abs((twin ?? 0) / (records ?? 0) - 1) > MEAN_EXPLAINS;
  if (OF_WAITS.includes(name) && isMeanOff) return 'It follows from the mean wait, which is off. Mend that first.';
  const days = scenario.habits?.source === 'learned' ? UNUSUAL_DAY : MORE_DAYS;
  const cruising = `${days} Or ${isTooHigh ? 'lower' : 'raise'} habits.cruiseShare in the scenario, so that ${isTooHigh ? 'fewer' : 'more'} drivers cruise.`;
  const advice: Record<Check['name'], string> = {
    served: isTooHigh
      ? 'Set demandScale back to the value that the import chose.'
      : 'Try --set driverRatePerMinute=0 or a higher maxPickupMinutes. If neither helps, vehicles are too few: try a larger --fleet.',
    onShift: OWN_SHIFTS,
    occupied: `It follows from the trips served and the shifts, so mend those first. ${OWN_SHIFTS}`,
    emptyKm: cruising,
    gap: `${days} If the ids are not those of vehicles, import with --column vehicle= to leave them out.`,
    hop: cruising,
    gapByPlace: days,
    wait: `Try a ${isTooHigh ? 'larger' : 'smaller'} --fleet. If you gave the import --fleet, --utilisation or --mean-wait, leave them out, so that the recorded waits choose the supply.`,
    waitSpread: `${unreadTimes(scenario)}If the records hold several operators or services, choose one with --where. ${MORE_DAYS}`,
    waitByPlace: `${MORE_DAYS} If rivers or motorways divide the city, give the import --streets.`,
    waitByHour: `Shifts that are inferred follow demand, and real ones may not. ${MORE_DAYS} Or import a shorter window.`,
    cancelled: `Try a ${isTooHigh ? 'higher' : 'lower'} cancelAfterMinutes with --set.`,
  };
  return advice[name];
}

/** A sentence on the columns of the stages that were not measured, if there are any. */
function unreadTimes({ measuredStages = [] }: Scenario): string {
  const unread = STAGE_COLUMNS.filter(({ stage }) => !measuredStages.includes(stage));
  if (unread.length === 0) return '';
  const flags = unread.map(({ role }) => `--column ${role}=NAME`).join(' and ');
  return `If the records have ${unread.map(({ times }) => times).join(' and ')} times that were not read, name them with ${flags}. `;
}
