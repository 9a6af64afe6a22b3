// The kernel is AssemblyScript: TypeScript with machine types, compiled to WebAssembly. See docs/solver.md.
import { Ascent } from './ascent';
import { Builder } from './build';
import { Market } from './market';
import { Tape } from './memory';
import { writeMoves, writeRoutes } from './plan';
import { Problem } from './problem';

// V8 optimises a WebAssembly function between calls only. An export is never inlined, so it is called often.
export { sweep } from './sweep';

let input!: Tape;
let market!: Market;
let ascent!: Ascent;

/** Frees all that the last solve used. Returns the address where the caller is to write a problem. */
export function reserve(numbers: i32): usize {
  heap.reset();
  input = new Tape(numbers);
  return changetype<usize>(input.numbers);
}

/** Builds the network. Returns false if it would have more than `arcLimit` variables. */
export function begin(gap: f64, warm: bool, arcLimit: i32): bool {
  const problem = new Problem(input);
  const builder = new Builder(problem);
  const mostArcs = builder.mostArcs();
  if (mostArcs > arcLimit) return false;
  market = new Market(builder.build(<i32>mostArcs));
  market.start(problem, warm);
  ascent = new Ascent(market, gap, warm);
  return true;
}

/** To be called until it returns false. */
export function advance(): bool {
  return ascent.advance();
}

/** Returns the address of the answer: objective, bound, sweeps, each fleet's prices, the moves and the routes. */
export function finish(): usize {
  const network = market.network;
  const rows = network.rows;
  const answer = new Tape(5 + rows.beyond + 5 * network.arcs.length);
  answer.put(ascent.objective);
  answer.put(ascent.bound);
  answer.put(ascent.sweeps);
  for (let fleet = 0; fleet < rows.fleets; fleet++) {
    for (let step = 0; step < rows.steps; step++) {
      for (let zone = 0; zone < rows.zones; zone++) answer.put(market.prices[rows.stand(step, fleet, zone)]);
    }
  }
  writeMoves(answer, network, ascent.flow);
  writeRoutes(answer, network, ascent.flow);
  return changetype<usize>(answer.numbers);
}
