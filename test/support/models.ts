import type { Controller, DriverModel } from '../../index.ts';
import type { ControlDecision } from '../../shared/protocol/decisions.ts';

/** Orders by step. */
export type Script = Record<number, Partial<ControlDecision>>;

/** Gives the listed orders, possible or not, and no others. */
export function scriptedController(script: Script = {}): Controller {
  return { name: 'scripted controller', decide: ({ step }) => ({ assignments: [], moves: [], ...script[step] }) };
}

export function scriptedDrivers(script: Script = {}): DriverModel {
  return {
    name: 'scripted drivers',
    reposition: ({ step }) => ({ moves: script[step]?.moves ?? [] }),
    accept: ({ step }) => ({ assignments: script[step]?.assignments ?? [] }),
  };
}
