import { InputError } from '../shared/errors.ts';
import { LIMITS } from '../shared/limits.ts';
import { DEFAULT_SETTINGS, type Settings } from '../shared/scenario/settings.ts';
import type { Command } from './command.ts';
import { repeated } from './options.ts';
import { warn } from './output.ts';

/** The settings that have a flag of their own. `--set` reaches them all. */
export const FLAGS = {
  controller: [
    '--controller <name>',
    'dispatch (default of size and of newly fitted twins), stackelberg (default otherwise), anticipating, incentives, baseline, greedy, exact, a module such as ./mine.js, or external',
  ],
  drivers: [
    '--drivers <name>',
    'the model of human drivers: strategic (default), compliant, individual, a mix such as strategic=0.6,compliant=0.4, a module such as ./mine.js, or external',
  ],
  pricer: [
    '--pricer <name>',
    'what sets prices: fixed (default), surge, planned, a module such as ./mine.js, or external',
  ],
  avShare: ['--av-share <share>', 'share of the fleet in which AVs replace drivers, from 0 to 1'],
  addedAvs: ['--added-avs <count>', 'AVs on top of the fleet; from step 0, --av-share is then 0 unless it is set'],
  fleet: ['--fleet <vehicles>', 'number of vehicles'],
  seed: ['--seed <number>', 'decides every random outcome'],
  steps: ['--steps <number>', "steps to run (default: the scenario's duration)"],
  forecast: [
    '--forecast <kind>',
    'what the controller knows of future requests: perfect or mean (default: mean if imported, else perfect)',
  ],
  solver: ['--solver <name>', 'what solves the planning problem: auto (default), fast or highs'],
  gap: ['--gap <share>', `the proved gap at which the fast solver stops (default: ${DEFAULT_SETTINGS.gap})`],
  pace: [
    '--pace [factor]',
    'tie steps to the clock and take live input: 1 (if bare) is real time, 60 a minute each second',
  ],
} as const satisfies Partial<Record<keyof Settings, readonly [string, string]>>;

export type SettingFlags = Partial<Record<keyof typeof FLAGS, string>> & {
  readonly set?: string[];
  readonly openEnd?: boolean;
};

export function addSettingOptions(command: Command): Command {
  for (const [flag, meaning] of Object.values(FLAGS)) command.option(flag, meaning);
  return command
    .option('--open-end', 'run until stopped')
    .option('--set <key=value>', 'any other setting (see docs/scenarios.md); may be repeated', repeated);
}

export type ModelFlags = Pick<SettingFlags, 'controller' | 'drivers' | 'pricer' | 'set'>;

/** For a command that plays many runs. */
export function addModelOptions(command: Command): Command {
  for (const role of ['controller', 'drivers', 'pricer'] as const) {
    command.option(FLAGS[role][0], 'for every run: a built-in one, or your own such as ./mine.js');
  }
  return command.option('--set <key=value>', 'a setting for every run; may be repeated', repeated);
}

export async function settingsFrom(flags: SettingFlags): Promise<Partial<Settings>> {
  const { parseSettingTexts } = await import('../shared/scenario/resolve-settings.ts');
  if (flags.openEnd && flags.steps !== undefined) {
    throw new InputError(`--open-end runs until stopped, and --steps ${flags.steps} sets an end. Give one of the two.`);
  }
  const keys = (Object.keys(FLAGS) as (keyof typeof FLAGS)[]).filter((key) => flags[key] !== undefined);
  const texts = keys.map((key) => `${key}=${key === 'pace' ? paceText(flags.pace) : flags[key]}`);
  const set = parseSettingTexts(flags.set ?? []);
  const flagged = parseSettingTexts([...texts, ...(flags.openEnd ? [`steps=${LIMITS.steps}`] : [])]);
  for (const [key, value] of Object.entries(flagged) as [keyof Settings, unknown][]) {
    if (!(key in set) || set[key] === value) continue;
    warn([`${key} is given twice. Its own flag wins, with ${value}, over --set ${key}=${set[key]}.`]);
  }
  return { ...set, ...flagged };
}

/** Takes `60`, `60x`, `max` and a bare flag. */
function paceText(given: unknown): string {
  return given === true
    ? '1'
    : String(given)
        .replace(/^max$/, 'null')
        .replace(/(?<=\d)[x×]$/, '');
}
