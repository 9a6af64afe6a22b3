import { type Command, Option } from 'commander';
import { example, oneOf } from '../options.ts';
import { SERVICE_NAMES, type ServiceName } from '../twin/services.ts';

export function addServiceCommand(program: Command): void {
  program
    .command('service')
    .description('run one service against a NATS server until it is stopped')
    .argument('<name>', SERVICE_NAMES.join(', '), oneOf('service', SERVICE_NAMES))
    .addOption(new Option('--nats <url>', 'the NATS server').env('NATS_URL').default('nats://127.0.0.1:4222'))
    .option('--run <id>', 'serve this run only (default: every run on the server)')
    .option('--file <run.db>', 'the run file, for the world and the projector')
    .addHelpText('after', example('mixfleet service controller --nats nats://127.0.0.1:4222'))
    .action(async (name: ServiceName, flags: { nats: string; run?: string; file?: string }) => {
      const { hostService } = await import('../twin/host-service.ts');
      await hostService(name, flags);
    });
}
