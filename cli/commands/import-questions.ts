import { createInterface } from 'node:readline';
import {
  commandLine,
  explain,
  OpenQuestions,
  type Proposal,
  type Question,
  wordsOf,
} from '../../importer/questions.ts';
import { InputError } from '../../shared/errors.ts';
import { plain, say } from '../output.ts';

/** Tries an import. What it leaves open is asked at a terminal, and elsewhere ends in a command to paste. */
export async function withAnswers<Flags extends { readonly column?: readonly string[] }, Result>(
  given: Flags,
  mayAsk: boolean,
  attempt: (flags: Flags) => Promise<Result>,
): Promise<Result> {
  let [flags, answered]: [Flags, Proposal[]] = [given, []];
  for (;;) {
    try {
      return await attempt(flags);
    } catch (error) {
      if (!(error instanceof OpenQuestions)) throw error;
      const answers = mayAsk && process.stdin.isTTY && process.stderr.isTTY ? await askAll(error.questions) : undefined;
      if (!answers)
        throw new InputError(explain(error.questions, ['mixfleet', ...process.argv.slice(2), ...wordsOf(answered)]));
      for (const { flag, role, value } of answers) {
        const key = flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
        flags = { ...flags, [key]: role ? [...(flags.column ?? []), `${role}=${value}`] : value };
      }
      answered = [...answered, ...answers];
      say(plain(`Next time, add: ${commandLine(wordsOf(answered))}`));
    }
  }
}

/** Undefined if the user gives up, or leaves a blank unfilled. */
async function askAll(questions: readonly Question[]): Promise<Proposal[] | undefined> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: Proposal[] = [];
  try {
    for (const { cause, proposals } of questions) {
      say(plain(cause));
      for (const proposal of proposals) {
        const { flag, role, value, isBlank } = proposal;
        terminal.setPrompt(plain(`  ${role ? `The column for ${role}` : flag}${isBlank ? '' : ` [${value}]`}: `));
        terminal.prompt();
        const line = await lines.next();
        const typed = line.done ? '' : line.value.trim();
        if (line.done || (isBlank && typed === '')) return undefined;
        answers.push({ ...proposal, value: typed || value });
      }
    }
    return answers.length > 0 ? answers : undefined;
  } finally {
    terminal.close();
  }
}
