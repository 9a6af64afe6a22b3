import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../errors.ts';
import type { Bus } from './bus.ts';
import type { NatsBus } from './nats-bus.ts';
import { UnfitStream } from './stream-needs.ts';

/** A cluster takes some seconds to elect its leaders. */
const ELECTION_MS = 30_000;
const PAUSE_MS = 250;

/** Does the first thing that `user` needs of JetStream. It waits out an election, and explains any other failure. */
export async function withJetStream<T>(bus: Bus, user: string, act: () => Promise<T>, otherCure = ''): Promise<T> {
  const server = (bus as Partial<NatsBus>).connection?.info;
  const untilMs = performance.now() + ELECTION_MS;
  for (let tries = 1; ; tries++, await sleep(PAUSE_MS)) {
    try {
      return await act();
    } catch (error) {
      if (error instanceof UnfitStream) throw error;
      const said = messageOf(error).replace(/^JetStream: /, '');
      const passing = server?.cluster && /timeout|unavailable|leader|peers|offline|connection/i.test(said);
      // Two processes that create a stream at the same moment can get in each other's way.
      if (tries === 1 || (passing && performance.now() < untilMs)) continue;
      const cure = !server?.jetstream
        ? 'Start it with -js.'
        : passing
          ? 'Check that most nodes of the cluster are up.'
          : "Check the account's JetStream limits, and that this user may create streams.";
      throw new InputError(`${user} needs JetStream, and the server said "${said}". ${cure} ${otherCure}`.trim());
    }
  }
}
