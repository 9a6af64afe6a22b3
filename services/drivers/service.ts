import { type Bus, NoAnswer } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import type { Lane } from '../../shared/protocol/lanes.ts';
import { type DriverModel, EXTERNAL, repositionOf } from '../../shared/protocol/models.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import { driverModelNamed } from './catalogue.ts';

/** Serves the given model, or else the one that each run's settings name. */
export function startDrivers(bus: Bus, run: string, own?: DriverModel, lane?: Lane): TurnServer {
  const modelFor = async (settings: Settings): Promise<DriverModel> => {
    if (settings.drivers === EXTERNAL && !own) throw new NoAnswer('the external driver model has not answered');
    return own ?? driverModelNamed(settings.drivers);
  };
  return new TurnServer(bus, run, lane, own)
    .serve(TURNS.reposition, async (settings) => {
      const model = await modelFor(settings);
      return { name: model.name, decide: repositionOf(model) };
    })
    .serve(TURNS.accept, async (settings) => {
      const model = await modelFor(settings);
      return { name: model.name, decide: model.accept.bind(model) };
    });
}
