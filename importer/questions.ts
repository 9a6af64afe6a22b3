import { InputError } from '../shared/errors.ts';

/** An option that settles a doubt. */
export interface Proposal {
  readonly flag: string;
  /** For `--column`. */
  readonly role?: string;
  /** The likeliest answer or, if `isBlank`, a placeholder. */
  readonly value: string;
  readonly isBlank?: boolean;
}

/** Something that a file leaves open. */
export interface Question {
  readonly cause: string;
  readonly proposals: readonly Proposal[];
}

/** An import that needs answers. It holds every question that could be foreseen, so that one more try is enough. */
export class OpenQuestions extends InputError {
  readonly questions: readonly Question[];

  constructor(questions: readonly Question[]) {
    super(explain(questions, []));
    this.questions = questions;
  }
}

export function ask(cause: string, flag: string, value: string, isBlank = false): OpenQuestions {
  return new OpenQuestions([{ cause, proposals: [{ flag, value, isBlank }] }]);
}

/** The causes, then `command` with the proposals added, as one line for a shell. */
export function explain(questions: readonly Question[], command: readonly string[]): string {
  const proposals = questions.flatMap((question) => question.proposals);
  const isReplaced = (word: string): boolean => proposals.some(({ flag, role }) => !role && flag === word);
  const kept = command.filter((word, at) => !isReplaced(word) && !isReplaced(command[at - 1]));
  const blanks = [...new Set(proposals.filter(({ isBlank }) => isBlank).map(({ value }) => value))];
  const todo = blanks.length > 0 ? `Fill in ${blanks.join(' and ')}` : 'If these guesses are right';
  const lead = `${todo}, ${blanks.length > 0 ? 'and ' : ''}${command.length > 0 ? 'run' : 'add'}:`;
  return [...questions.map(({ cause }) => cause), lead, `  ${commandLine([...kept, ...wordsOf(proposals)])}`].join(
    '\n',
  );
}

export function wordsOf(proposals: readonly Proposal[]): string[] {
  return proposals.flatMap(({ flag, role, value }) => [flag, role ? `${role}=${value}` : value]);
}

export function commandLine(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}
