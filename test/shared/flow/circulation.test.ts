import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum, times, zeros } from '../../../shared/collections.ts';
import { Circulation } from '../../../shared/flow/circulation.ts';
import { between, hundredths, seeded } from '../../support/arbitraries.ts';

const networks = (nodes, maxLength, capacity, cost) =>
  fc.array(fc.record({ from: between(0, nodes - 1), to: between(0, nodes - 1), capacity, cost }), {
    maxLength,
    size: 'max',
  });

function solve(nodes, arcs) {
  const network = new Circulation();
  times(nodes, () => network.addNode());
  const ids = arcs.map(({ from, to, capacity, cost }) => network.addArc(from, to, capacity, cost));
  network.solve();
  return { flows: ids.map((id) => network.flow[id]), potential: network.potential };
}

const costOf = (arcs, flows) => sum(arcs.map(({ cost }, arc) => cost * flows[arc]));

function isBalanced(nodes, arcs, flows) {
  const surplus = zeros(nodes);
  arcs.forEach(({ from, to }, arc) => {
    surplus[from] -= flows[arc];
    surplus[to] += flows[arc];
  });
  return surplus.every((value) => Math.abs(value) < 1e-9);
}

function cheapestByTrial(nodes, arcs, flows = []) {
  if (flows.length === arcs.length) return isBalanced(nodes, arcs, flows) ? costOf(arcs, flows) : Infinity;
  return Math.min(...times(arcs[flows.length].capacity + 1, (flow) => cheapestByTrial(nodes, arcs, [...flows, flow])));
}

test('the flow is whole, and as cheap as the best of all whole flows', () => {
  const property = fc.property(networks(4, 9, between(0, 2), between(-5, 4)), (arcs) => {
    const { flows } = solve(4, arcs);
    expect(flows.every((flow, arc) => Number.isInteger(flow) && flow >= 0 && flow <= arcs[arc].capacity)).toBe(true);
    expect(isBalanced(4, arcs, flows)).toBe(true);
    expect(costOf(arcs, flows)).toBeCloseTo(cheapestByTrial(4, arcs), 9);
  });
  fc.assert(property, seeded(300));
});

test('on larger networks with fractional capacities, the potentials prove the flow optimal', () => {
  const property = fc.property(networks(20, 150, hundredths(0, 5), hundredths(-5, 5)), (arcs) => {
    const { flows, potential } = solve(20, arcs);
    expect(isBalanced(20, arcs, flows)).toBe(true);
    expect(flows.every((flow, arc) => flow > -1e-9 && flow < arcs[arc].capacity + 1e-9)).toBe(true);
    const bound = arcs.map(
      ({ from, to, capacity, cost }) => capacity * Math.min(0, cost + potential[from] - potential[to]),
    );
    expect(costOf(arcs, flows)).toBeCloseTo(sum(bound), 6);
  });
  fc.assert(property, seeded(100));
});

test('an unlimited cycle of negative cost is an error, not a hang', () => {
  const arcs = [
    { from: 0, to: 1, capacity: Infinity, cost: -2 },
    { from: 1, to: 0, capacity: Infinity, cost: 1 },
  ];
  expect(() => solve(2, arcs)).toThrow(/unbounded/);
});
