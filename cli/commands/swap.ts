import { InputError } from '../../shared/errors.ts';
import type { Command } from '../command.ts';
import { plain, printResult, warn } from '../output.ts';
import { addSettingOptions, type SettingFlags, settingsFrom } from '../setting-options.ts';
import { addTwinOptions, type TwinFlags } from '../twin-options.ts';

export function addSwapCommand(program: Command): void {
  const command = program
    .command('swap')
    .description("change a running twin's controller, driver model, pricer or settings");
  addSettingOptions(addTwinOptions(command))
    .examples(
      'mixfleet swap live.db --controller greedy',
      'mixfleet swap --nats nats://127.0.0.1:4222 --set followerWeight=3',
    )
    .action(async (file: string | undefined, flags: SettingFlags & TwinFlags) => {
      const settings = await settingsFrom(flags);
      if (Object.keys(settings).length === 0) {
        throw new InputError('There is nothing to swap. Pass --controller, --drivers, --pricer or --set KEY=VALUE.');
      }
      const { swap } = await import('../../api/steer.ts');
      const status = await swap({ file, nats: flags.nats, run: flags.run }, settings);
      const changes = Object.entries(settings).map(([key, value]) => `${key} is ${value}`);
      printResult(flags.json, status, () => plain(`From step ${status.step}, ${changes.join(' and ')}.`));
      const { unusedSettingsAmong } = await import('../../shared/domain/unused-settings.ts');
      warn(unusedSettingsAmong(settings, status.settings));
    });
}
