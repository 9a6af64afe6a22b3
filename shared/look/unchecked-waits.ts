// Where a scenario's waits were never checked, every table, sentence and chart that gives a wait says so once.

export const UNCHECKED_WAITS = 'never checked against recorded waits';

/** The unit of a wait, or other words about it, with the mark if it is due. */
export function markWait(text: string, waitsAreChecked: boolean): string {
  return waitsAreChecked ? text : `${text}, ${UNCHECKED_WAITS}`;
}

/** To follow a wait in a sentence. */
export function waitAside(waitsAreChecked: boolean): string {
  return waitsAreChecked ? '' : ` (${UNCHECKED_WAITS})`;
}

/** For the foot of a table. `whose` names the runs, where it does not hold for all. */
export function uncheckedWaitsNote(whose?: string): string {
  return `The waits ${whose ? `of ${whose}` : 'here'} were ${UNCHECKED_WAITS}.`;
}
