import { Command as Commander } from 'commander';

export class Command extends Commander {
  override createCommand(name?: string): Command {
    return new Command(name);
  }

  /** Ends the help with command lines to try. */
  examples(...lines: string[]): this {
    const heading = lines.length > 1 ? 'Examples' : 'Example';
    return this.addHelpText('after', `\n${heading}:\n  ${lines.join('\n  ')}`);
  }
}
