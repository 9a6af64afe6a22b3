import { type Bus, NoAnswer } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import type { Lane } from '../../shared/protocol/lanes.ts';
import { type Controller, EXTERNAL } from '../../shared/protocol/models.ts';
import { controllerNamed } from './catalogue.ts';

/** Serves the given controller, or else the one that each run's settings name. */
export function startController(bus: Bus, run: string, own?: Controller, lane?: Lane): TurnServer {
  return new TurnServer(bus, run, lane, own).serve(TURNS.control, (settings) => {
    if (settings.controller === EXTERNAL && !own) throw new NoAnswer('the external controller has not answered');
    return own ?? controllerNamed(settings.controller);
  });
}
