import type { Command } from '../command.ts';
import { oneOf } from '../options.ts';
import { printResult } from '../output.ts';
import { settingsFrom } from '../setting-options.ts';
import { addTwinOptions, type TwinFlags } from '../twin-options.ts';

const ACTIONS = ['pause', 'step', 'play', 'stop'] as const;
type Action = (typeof ACTIONS)[number];

export function addControlCommand(program: Command): void {
  const command = program
    .command('control')
    .description('pause, step, play or stop a running twin')
    .argument(
      '<action>',
      'pause; step, which plays one step; play; or stop, which ends the run after one more',
      oneOf('action', ACTIONS),
    );
  addTwinOptions(command)
    .option('--pace <factor>', 'also set the pace: 1 is real time, 60 a minute each second, and max no waiting')
    .examples('mixfleet control pause live.db', 'mixfleet control play live.db --pace 120')
    .action(async (action: Action, file: string | undefined, flags: TwinFlags & { pace?: string }) => {
      const { control } = await import('../../api/steer.ts');
      const status = await control({ file, nats: flags.nats, run: flags.run }, action, await settingsFrom(flags));
      const said = { pause: 'Paused before', step: 'Playing only', play: 'Playing from', stop: 'Ending after' };
      printResult(flags.json, status, () => `${said[action]} step ${status.step}.`);
    });
}
