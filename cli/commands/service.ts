import { Option } from 'commander';
import type { HostOptions } from '../../runtime/host-service.ts';
import { SERVICE_NAMES, type ServiceName } from '../../runtime/start-service.ts';
import type { Command } from '../command.ts';
import { oneOf, portFrom } from '../options.ts';
import { printResult } from '../output.ts';
import { addSettingOptions, type SettingFlags, settingsFrom } from '../setting-options.ts';

type Flags = SettingFlags & Omit<HostOptions, 'settings'> & { readonly json?: boolean };

export function addServiceCommand(program: Command): void {
  const command = program
    .command('service')
    .description('run one service against a NATS server until it is stopped (see docs/deploy.md)')
    .argument('<name>', SERVICE_NAMES.join(', '), oneOf('service', SERVICE_NAMES))
    .addOption(new Option('--nats <url>', 'the NATS server').env('NATS_URL').default('nats://127.0.0.1:4222'))
    .option('--run <id>', 'serve this run only (default: every run on the server), or the id of a new run')
    .option('--file <run.db>', 'the run file, for the world, the projector and the dashboard')
    .option(
      '--scenario <scenario>',
      'for the world: start a run from this, with the settings below, if --file is absent',
    )
    .option('--host <address>', 'where the dashboard and the metrics listen', '127.0.0.1')
    .option('--port <number>', "the dashboard's port (default: 8080)", portFrom)
    .option('--metrics-port <number>', 'serve /healthz and /metrics on this port', portFrom)
    .option('--stay-up', 'on bad input, which a restart would not mend, stay up and unhealthy in place of exiting');
  addSettingOptions(command)
    .examples(
      'mixfleet service world --file run.db --scenario singapore --pace 60',
      'mixfleet service controller --controller greedy --metrics-port 9464',
    )
    .action(async (name: ServiceName, flags: Flags) => {
      const { hostService } = await import('../../runtime/host-service.ts');
      await hostService(name, { ...flags, settings: await settingsFrom(flags) });
      if (flags.json) printResult(true, { service: name, uptimeSeconds: process.uptime() }, () => '');
    });
}
