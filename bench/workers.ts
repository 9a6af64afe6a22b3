import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { SweepSummary } from '../analysis/study/perform-study.ts';
import { endChild } from '../runtime/end-child.ts';
import { startNatsServer } from '../runtime/nats-server.ts';
import { COMMAND_PATH } from '../runtime/package-root.ts';
import { scratchPath } from './support/inputs.ts';
import { mixfleet } from './support/processes.ts';
import type { Report } from './support/report.ts';

const STUDY = { scenario: 'singapore', grid: { avShare: [0.4] }, seeds: 20 };

/** What a second worker gains, and that the death of one costs only time. It needs two idle cores. */
export default async function workers(report: Report): Promise<void> {
  const study = scratchPath('workers.json');
  writeFileSync(study, JSON.stringify(STUDY));
  const [one, two] = [await timeSweep(study, 1, false), await timeSweep(study, 2, false)];
  report.note(`${STUDY.seeds} runs of ${STUDY.scenario}, one worker`, one.seconds, 's');
  report.note('Two workers', two.seconds, 's');
  report.atLeast('Two workers against one', one.seconds / two.seconds, 1.7, 'times');
  report.holds('Both give the same results', one.csv === two.csv);
  const killed = await timeSweep(study, 2, true);
  report.note('Two workers, one killed in its second run', killed.seconds, 's');
  report.holds('The kill changes no result', killed.kills === 1 && killed.csv === one.csv);
}

async function timeSweep(
  study: string,
  count: number,
  killOne: boolean,
): Promise<{ seconds: number; csv: string; kills: number }> {
  const server = await startNatsServer();
  const children = Array.from({ length: count }, () =>
    spawn(process.execPath, [COMMAND_PATH, 'worker', '--jobs', '1'], { env: { ...process.env, NATS_URL: server.url } }),
  );
  try {
    await Promise.all(children.map((child) => said(child, /^Ready/, 1)));
    if (killOne) void said(children[0], /started/, 2).then(() => children[0].kill('SIGKILL'));
    const out = scratchPath(`workers-${count}-${killOne}`);
    const { seconds } = await mixfleet<SweepSummary>('sweep', study, '--nats', server.url, '--out', out);
    const kills = children.filter((child) => child.signalCode === 'SIGKILL').length;
    return { seconds, kills, csv: readFileSync(join(out, 'runs.csv'), 'utf8') };
  } finally {
    await Promise.all(children.map(endChild));
    await server.stop();
  }
}

/** Resolves at the given number of matching lines, or when the worker ends. */
function said(child: ChildProcess, pattern: RegExp, times: number): Promise<void> {
  let seen = 0;
  return new Promise((resolve) => {
    child.on('exit', () => resolve());
    createInterface(child.stderr as NodeJS.ReadableStream).on('line', (line) => {
      if (pattern.test(line) && ++seen === times) resolve();
    });
  });
}
