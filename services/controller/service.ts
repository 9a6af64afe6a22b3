import type { Bus } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import type { Controller } from '../../shared/protocol/models.ts';
import { controllerNamed } from './catalogue.ts';

/** Serves the given controller, or else the one that each run's settings name. */
export function startController(bus: Bus, run: string, own?: Controller): TurnServer {
  return new TurnServer(bus, run).serve(TURNS.control, (settings) => own ?? controllerNamed(settings.controller));
}
