import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { run, serve } from '../index.ts';
import { COMMAND_PATH } from '../runtime/package-root.ts';
import { scratchPath } from './support/inputs.ts';
import { median, type Report } from './support/report.ts';

const DAY_STEPS = 1440;
const STALLED_READERS = 20;

export default async function dashboard(report: Report): Promise<void> {
  await seeking(report);
  const times = { none: [] as number[], absent: [] as number[], stalled: [] as number[] };
  for (let repeat = 0; repeat < 3; repeat++) {
    for (const audience of ['none', 'absent', 'stalled'] as const) times[audience].push(await runSeconds(audience));
  }
  report.note('singapore-central over NATS with no dashboard', median(times.none), 's');
  report.atMost('With a dashboard and no browser', median(times.absent) / median(times.none), 1.1, 'times');
  report.atMost(
    `With ${STALLED_READERS} readers that have stalled`,
    median(times.stalled) / median(times.none),
    1.1,
    'times',
  );
}

/** The day starts and ends at 08:00, so an early and a late frame differ in little but their place in the file. */
async function seeking(report: Report): Promise<void> {
  const out = scratchPath('day.db');
  const day = await run({
    scenario: 'singapore-central',
    controller: 'greedy',
    settings: { steps: DAY_STEPS + 60 },
    out,
  });
  const { url, stop } = await serve([out]);
  const [early, late]: number[][] = [[], []];
  for (let step = 30; step < 60; step++) {
    for (const [times, at] of [
      [early, step],
      [late, DAY_STEPS + step],
    ] as const) {
      const started = performance.now();
      const reply = await fetch(`${url}/api/runs/${day.run}/steps/${at}`);
      if (!reply.ok) throw new Error(await reply.text());
      await reply.json();
      times.push(performance.now() - started);
    }
  }
  await stop();
  report.note('Seeking in the first hour', median(early), 'ms');
  report.atMost('Seeking 24 hours later, against that', median(late) / median(early), 1.3, 'times');
}

/** From the first line of progress to the last. A stalled reader asks for events and frames, and reads none. */
async function runSeconds(audience: 'none' | 'absent' | 'stalled'): Promise<number> {
  const flags = ['--bus', 'nats', '--run', 'bench', '--out', scratchPath('watched.db'), '--force', '--steps', '200'];
  const child = spawn(
    process.execPath,
    [COMMAND_PATH, 'run', 'singapore-central', ...flags, ...(audience === 'none' ? [] : ['--dashboard'])],
    { stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const marks: number[] = [];
  let port = 0;
  createInterface(child.stderr).on('line', (line) => {
    port = Number(line.match(/^Dashboard: .*:(\d+)$/)?.[1] ?? port);
    if (!/ [1-9]\d+\/200 steps/.test(line) || marks.push(performance.now()) > 1 || audience !== 'stalled') return;
    for (let reader = 0; reader < STALLED_READERS; reader++) {
      const path = reader % 2 ? '/api/events' : '/api/runs/bench/steps/5';
      const socket = connect(port, '127.0.0.1').on('error', () => {});
      socket.pause().unref().write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`);
    }
  });
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error('The run failed.');
  return (marks[marks.length - 1] - marks[0]) / 1000;
}
