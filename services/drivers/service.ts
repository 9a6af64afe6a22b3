import type { Bus } from '../../shared/bus/bus.ts';
import { TurnServer } from '../../shared/bus/turn-server.ts';
import { TURNS } from '../../shared/protocol/endpoints.ts';
import type { DriverModel } from '../../shared/protocol/models.ts';
import { driverModelNamed } from './catalogue.ts';

/** Serves the given model, or else the one that each run's settings name. */
export function startDrivers(bus: Bus, run: string, own?: DriverModel): TurnServer {
  return new TurnServer(bus, run)
    .serve(TURNS.reposition, (settings) => {
      const model = own ?? driverModelNamed(settings.drivers);
      return { name: model.name, decide: model.reposition?.bind(model) ?? (() => ({ moves: [], hvMoves: [] })) };
    })
    .serve(TURNS.accept, (settings) => {
      const model = own ?? driverModelNamed(settings.drivers);
      return { name: model.name, decide: model.accept.bind(model) };
    });
}
