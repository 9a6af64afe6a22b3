import type { Command } from './command.ts';

export interface TwinFlags {
  readonly nats?: string;
  readonly run?: string;
  readonly json?: boolean;
}

/** How `swap` and `control` find a running twin. */
export function addTwinOptions(command: Command): Command {
  return command
    .argument('[run.db]', 'the file of a run that is under way')
    .option('--nats <url>', "the twin's NATS server, unless it is a private one (default: NATS_URL)")
    .option('--run <id>', 'which run, if there is no file and the server has several');
}
