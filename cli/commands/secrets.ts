import { writeSecrets } from '../../shared/secrets.ts';
import type { Command } from '../command.ts';
import { printResult } from '../output.ts';

export function addSecretsCommand(program: Command): void {
  program
    .command('secrets')
    .description("make a deployment's tokens, keeping any it has unless NATS_TOKEN or MIXFLEET_HTTP_TOKEN is set")
    .argument('<folder>', 'where the tokens are kept')
    .examples('mixfleet secrets /etc/mixfleet')
    .action((folder: string, flags: { json?: boolean }) => {
      const files = writeSecrets(folder);
      printResult(flags.json, files, () => Object.values(files).join('\n'));
    });
}
