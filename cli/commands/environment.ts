import { createInterface } from 'node:readline';
import type { Environment, EnvironmentOptions } from '../../api/environment.ts';
import type { ZoneObservation } from '../../shared/domain/zone-policy.ts';
import { InputError, OperatingError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';

type Question =
  | { readonly open: EnvironmentOptions }
  | { readonly reset: number }
  | { readonly step: number[] }
  | { readonly save: string; readonly force: boolean };

/** The other end of the Python package's environment: a line of JSON in, and a line of JSON out. */
export function addEnvironmentCommand(program: Command): void {
  program
    .command('environment', { hidden: true })
    .description('answer the Python environment over standard input and output')
    .examples(`echo '{"open": {"scenario": "small"}}' | mixfleet environment`)
    .action(async () => {
      const { environment } = await import('../../api/environment.ts');
      let opened: Environment | undefined;
      const answer = async (question: Question): Promise<object> => {
        if ('open' in question) {
          opened = await environment(question.open);
          return { zones: opened.zones, lookAhead: opened.lookAhead, settings: opened.settings };
        }
        if (!opened) throw new InputError('The first line must open a scenario.');
        if ('reset' in question) return { observation: packed(await opened.reset(question.reset)) };
        if ('save' in question) return opened.save(question.save, { force: question.force });
        const { observation, reward, done, measures } = await opened.step(question.step);
        return { observation: packed(observation), reward, done, measures: done ? measures : undefined };
      };
      // Ctrl-C is for the caller, who may still want to save. This ends when its input does.
      process.on('SIGINT', () => {});
      for await (const line of createInterface({ input: process.stdin })) {
        const reply = await answer(JSON.parse(line)).catch((error) => {
          if (!(error instanceof OperatingError)) throw error;
          return { error: error.message, isInput: error instanceof InputError };
        });
        process.stdout.write(`${JSON.stringify(reply)}\n`);
      }
    });
}

/** As 32-bit floats in base 64, which both ends handle far quicker than decimals. env.py has the same order. */
function packed(seen: ZoneObservation): string {
  const { idleAvs, idleHvs, unmatchedRequests, arrivingAvs, expectedRequests, expectedFares, progress } = seen;
  const numbers = idleAvs.concat(
    idleHvs,
    unmatchedRequests,
    ...arrivingAvs,
    ...expectedRequests,
    ...expectedFares,
    progress,
  );
  return Buffer.from(new Float32Array(numbers).buffer).toString('base64');
}
