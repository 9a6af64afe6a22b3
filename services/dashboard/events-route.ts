import type { Context } from 'hono';
import { streamSSE } from 'hono/streaming';
import type { Twins } from './twins.ts';

const POLL_MS = 200;
const HEARTBEAT_POLLS = 25;

/** Sends the list of runs whenever it differs. A slow reader holds up its own loop alone, and then gets the latest. */
export function streamRuns(context: Context, twins: Twins): Response {
  return streamSSE(context, async (stream) => {
    let sent = '';
    for (let poll = 1; !stream.aborted; poll++) {
      const data = JSON.stringify(twins.list());
      if (data !== sent) await stream.writeSSE({ event: 'runs', data, retry: 1000 });
      else if (poll % HEARTBEAT_POLLS === 0) await stream.write(': still here\n\n');
      sent = data;
      await stream.sleep(POLL_MS);
    }
  });
}
