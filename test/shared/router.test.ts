import { expect, test } from 'vitest';
import { sum, times } from '../../shared/collections.ts';
import { keyedRandom } from '../../shared/random.ts';
import { StreetGraph } from '../../shared/streets/graph.ts';
import { Router } from '../../shared/streets/router.ts';

/** With no heap and no bounds. */
function plainDijkstra(size, { from, to }, seconds, source) {
  const best = times(size, (node) => (node === source ? 0 : Number.POSITIVE_INFINITY));
  for (const open = new Set(best.keys()); open.size > 0; ) {
    const node = [...open].reduce((a, b) => (best[b] < best[a] ? b : a));
    open.delete(node);
    for (const [edge, start] of from.entries()) {
      if (start === node) best[to[edge]] = Math.min(best[to[edge]], best[node] + seconds[edge]);
    }
  }
  return best;
}

test.for(times(12, (seed) => seed))(
  'on random one-way graph %i, every path is as quick as a plain Dijkstra finds',
  (seed) => {
    const random = keyedRandom(seed, 0, 'graph');
    const size = 40;
    const column = (salt, most) => times(size * (1 + (seed % 4)), (edge) => Math.floor(most * random(edge, salt)));
    const edges = { from: column(0, size), to: column(1, size), metres: column(2, 500), kind: column(3, 3) };
    const seconds = column(4, seed % 2 ? 3 : 200).map((each) => each + 1);
    const nodes = { longitude: times(size, (at) => random(at, 5)), latitude: times(size, (at) => random(at, 6)) };
    const graph = new StreetGraph({ nodes, edges });
    const router = new Router(graph, seconds);
    const wayOf = (by, source, target) => {
      const way = [];
      return by.find(source, target, way) ? way.reverse() : undefined;
    };
    for (let source = 0; source < size; source++) {
      const ways = times(size, (target) => wayOf(router, source, target));
      expect(ways.map((way) => (way ? sum(way.map((edge) => seconds[edge])) : Number.POSITIVE_INFINITY))).toEqual(
        plainDijkstra(size, edges, seconds, source),
      );
      for (const [target, way] of ways.entries()) {
        if (way)
          expect([...way.map((edge) => edges.from[edge]), target]).toEqual([
            source,
            ...way.map((edge) => edges.to[edge]),
          ]);
      }
      expect(wayOf(new Router(graph, seconds), source, size - 1)).toEqual(ways[size - 1]);
    }
  },
);
