import { AV, type Fleet } from '../../../shared/domain/state.ts';
import { Circulation } from '../../../shared/flow/circulation.ts';
import type { Plan, PlannedMove, PlannedRoute, PlanningProblem } from './problem.ts';

export interface FirstStep {
  readonly routes: readonly PlannedRoute[];
  readonly moves: readonly PlannedMove[];
}

const DUST = 1e-6;
/** Keeping a total, such as the AVs sent to a zone, counts for more than keeping one of its parts. */
const TOTAL_WEIGHT = 2;

/**
 * Rounds a fleet's flows of step 0 to whole vehicles. The flows form a network, from zones through requests and
 * destinations, so there is a whole flow that rounds every arc up or down: each flow and each total of them. The
 * nearest is chosen. Supplies and waiting requests are whole, so none is exceeded, and small flows survive together.
 */
export function roundFirstStep(problem: PlanningProblem, plan: Plan, fleet: Fleet = AV): FirstStep {
  const routes = plan.routes.filter((route) => route.step === 0 && route.fleet === fleet && route.flow > DUST);
  const moves = plan.moves.filter((move) => move.step === 0 && move.fleet === fleet && move.flow > DUST);
  const network = new Circulation();
  const nodes = new Map<string, number>();
  const links = new Map<string, { from: number; to: number; flow: number; weight: number; arcs: number[] }>();
  const node = (name: string): number => nodes.get(name) ?? (nodes.set(name, network.addNode()).get(name) as number);
  const send = (flow: number, path: string[]): string => {
    for (let leg = 0; leg < path.length; leg++) {
      const [from, to] = [path[leg], path[(leg + 1) % path.length]];
      const link = links.get(`${from}>${to}`);
      if (link) link.flow += flow;
      else
        links.set(`${from}>${to}`, { from: node(from), to: node(to), flow, weight: leg ? TOTAL_WEIGHT : 1, arcs: [] });
    }
    return `${path[0]}>${path[1]}`;
  };
  const routeLinks = routes.map(({ from, cell, flow }) =>
    send(flow, [`zone ${from}`, `cell ${cell}`, `origin ${problem.demand[cell].origin}`, 'rides', 'source']),
  );
  const moveLinks = moves.map(({ from, to, flow }) => send(flow, [`zone ${from}`, `target ${to}`, 'moves', 'source']));

  const wholeReward = TOTAL_WEIGHT * (nodes.size + 1);
  for (const link of links.values()) {
    const whole = Math.floor(link.flow + DUST);
    const fraction = link.flow - whole;
    if (whole > 0) link.arcs.push(network.addArc(link.from, link.to, whole, -wholeReward));
    if (fraction > DUST) link.arcs.push(network.addArc(link.from, link.to, 1, link.weight * (1 - 2 * fraction)));
  }
  network.solve();

  const rounded = <T extends { flow: number }>(flows: readonly T[], keys: readonly string[]): T[] =>
    flows
      .map((item, index) => {
        const arcs = links.get(keys[index])?.arcs ?? [];
        return { ...item, flow: arcs.reduce((total, arc) => total + network.flow[arc], 0) };
      })
      .filter((item) => item.flow > 0);
  return { routes: rounded(routes, routeLinks), moves: rounded(moves, moveLinks) };
}
