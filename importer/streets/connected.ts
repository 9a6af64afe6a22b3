import { adjacencyOf } from '../../shared/streets/graph.ts';
import type { DraftGraph } from './draft.ts';

/** Marks the largest set of nodes that can all reach each other, by Kosaraju's method. */
export function largestPart({ longitude, edges }: DraftGraph): Uint8Array {
  const size = longitude.length;
  const [leaving, entering] = [adjacencyOf(size, edges.from, edges.to), adjacencyOf(size, edges.to, edges.from)];
  const [next, isSeen, finished] = [leaving.first.slice(), new Uint8Array(size), [] as number[]];
  for (let root = 0; root < size; root++) {
    if (isSeen[root]) continue;
    isSeen[root] = 1;
    for (const stack = [root]; stack.length > 0; ) {
      const node = stack[stack.length - 1];
      if (next[node] === leaving.first[node + 1]) {
        finished.push(stack.pop() as number);
        continue;
      }
      const other = leaving.other[next[node]++];
      if (!isSeen[other]) stack.push(other);
      isSeen[other] = 1;
    }
  }
  const part = new Int32Array(size).fill(-1);
  let [largest, most] = [0, 0];
  for (const root of finished.reverse()) {
    if (part[root] >= 0) continue;
    part[root] = root;
    const members = [root];
    for (const node of members) {
      for (let at = entering.first[node]; at < entering.first[node + 1]; at++) {
        if (part[entering.other[at]] >= 0) continue;
        part[entering.other[at]] = root;
        members.push(entering.other[at]);
      }
    }
    if (members.length > most) [largest, most] = [root, members.length];
  }
  return Uint8Array.from(part, (root) => Number(root === largest));
}
