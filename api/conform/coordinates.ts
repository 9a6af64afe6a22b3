import { randomUUID } from 'node:crypto';
import type { Examiner, Exchange } from './examiner.ts';

const COORDINATES = ['positions', 'originPoint', 'destinationPoint'];

/** Whether a question that the service has answered becomes too much for it once the coordinates are taken out. */
export async function needsCoordinates(examiner: Examiner, answered: readonly Exchange[]): Promise<boolean> {
  for (const { endpoint, question } of answered) {
    const bare = JSON.parse(JSON.stringify(question, (key, value) => (COORDINATES.includes(key) ? undefined : value)));
    const answer = await examiner.ask(endpoint, { ...bare, memo: question.memo, turn: randomUUID() });
    if ('check' in answer) return true;
  }
  return false;
}
