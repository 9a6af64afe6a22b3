const NONE = -1;
const AT_ZERO = 1;
const AT_CAPACITY = -1;
const IN_TREE = 0;

/**
 * A minimum-cost circulation, solved by the network simplex method. Add arcs, call `solve`, then read `flow` and
 * `potential`. Whole capacities give whole flows. No cycle of unlimited arcs may have a negative cost.
 */
export class Circulation {
  readonly flow: number[] = [];
  /** Dual prices: `cost + potential[from] - potential[to]` is zero on every arc that is partly used. */
  readonly potential: number[] = [];

  readonly #from: number[] = [];
  readonly #to: number[] = [];
  readonly #capacity: number[] = [];
  readonly #cost: number[] = [];
  readonly #state: number[] = [];

  // The spanning tree. Each node's children form a doubly linked list.
  readonly #parent: number[] = [];
  readonly #parentArc: number[] = [];
  readonly #depth: number[] = [];
  readonly #firstChild: number[] = [];
  readonly #nextSibling: number[] = [];
  readonly #previousSibling: number[] = [];
  #nextCandidate = 0;

  addNode(): number {
    for (const links of [this.#parent, this.#parentArc, this.#firstChild, this.#nextSibling, this.#previousSibling]) {
      links.push(NONE);
    }
    this.#depth.push(0);
    return this.potential.push(0) - 1;
  }

  addArc(from: number, to: number, capacity: number, cost: number): number {
    this.#from.push(from);
    this.#to.push(to);
    this.#capacity.push(capacity);
    this.#cost.push(cost);
    this.#state.push(capacity > 0 ? AT_ZERO : IN_TREE);
    return this.flow.push(0) - 1;
  }

  solve(): void {
    const arcs = this.flow.length;
    const tolerance = 1e-11 * this.#cost.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), 1);
    // No arc leaves the root, so the arcs of this first tree never carry flow.
    const root = this.addNode();
    for (let node = 0; node < root; node++) {
      this.#attach(node, root, this.addArc(node, root, Number.POSITIVE_INFINITY, 0));
      this.#depth[node] = 1;
    }
    const pivotLimit = 1000 * (arcs + root + 1);
    for (let pivots = 0; pivots < pivotLimit; pivots++) {
      const entering = this.#findEntering(arcs, tolerance);
      if (entering === NONE) return;
      this.#pivot(entering);
    }
    throw new Error('The network simplex method did not finish.');
  }

  /** The most profitable arc of the next block of arcs that has any. */
  #findEntering(arcs: number, tolerance: number): number {
    const [from, to, cost, state, potential] = [this.#from, this.#to, this.#cost, this.#state, this.potential];
    const blockSize = Math.max(16, Math.floor(Math.sqrt(arcs) / 2));
    let best = NONE;
    let bestSlope = -tolerance;
    let arc = this.#nextCandidate;
    for (let seen = 0; seen < arcs && (best === NONE || seen < blockSize); seen++) {
      const slope = state[arc] * (cost[arc] + potential[from[arc]] - potential[to[arc]]);
      if (slope < bestSlope) {
        bestSlope = slope;
        best = arc;
      }
      arc = arc + 1 === arcs ? 0 : arc + 1;
    }
    this.#nextCandidate = arc;
    return best;
  }

  #pivot(entering: number): void {
    const parent = this.#parent;
    const direction = this.#state[entering];
    // Flow goes down the tree from the apex to `start`, over the entering arc to `end`, and up again.
    const start = direction === AT_ZERO ? this.#from[entering] : this.#to[entering];
    const end = direction === AT_ZERO ? this.#to[entering] : this.#from[entering];
    const apex = this.#commonAncestor(start, end);

    // Of the arcs that block the cycle, the last from the apex leaves. This rule prevents cycling.
    let amount = this.#capacity[entering];
    let cut = NONE;
    let cutOnStartSide = false;
    for (let node = start; node !== apex; node = parent[node]) {
      const room = this.#room(node, -1);
      if (room < amount) [amount, cut, cutOnStartSide] = [room, node, true];
    }
    for (let node = end; node !== apex; node = parent[node]) {
      const room = this.#room(node, 1);
      if (room <= amount) [amount, cut, cutOnStartSide] = [room, node, false];
    }
    if (amount === Number.POSITIVE_INFINITY) throw new Error('The circulation is unbounded.');

    if (amount > 0) {
      this.flow[entering] += direction * amount;
      for (let node = start; node !== apex; node = parent[node]) this.#sendUp(node, -amount);
      for (let node = end; node !== apex; node = parent[node]) this.#sendUp(node, amount);
    }
    if (cut === NONE) {
      this.#state[entering] = -direction;
      return;
    }
    const leaving = this.#parentArc[cut];
    this.#state[leaving] = this.flow[leaving] < this.#capacity[leaving] / 2 ? AT_ZERO : AT_CAPACITY;
    if (cutOnStartSide) this.#rehang(start, end, entering, cut);
    else this.#rehang(end, start, entering, cut);
  }

  #commonAncestor(first: number, second: number): number {
    let [one, other] = [first, second];
    while (one !== other) {
      if (this.#depth[one] > this.#depth[other]) one = this.#parent[one];
      else other = this.#parent[other];
    }
    return one;
  }

  /** How much more can go up (1) or down (-1) the arc between a node and its parent. */
  #room(node: number, way: 1 | -1): number {
    const arc = this.#parentArc[node];
    const alongArc = (this.#from[arc] === node) === (way === 1);
    return Math.max(0, alongArc ? this.#capacity[arc] - this.flow[arc] : this.flow[arc]);
  }

  #sendUp(node: number, amount: number): void {
    const arc = this.#parentArc[node];
    this.flow[arc] += this.#from[arc] === node ? amount : -amount;
  }

  /** Hangs the subtree under `cut` from `anchor` by its node `top`, which reverses the path from `top` to `cut`. */
  #rehang(top: number, anchor: number, entering: number, cut: number): void {
    let [node, newParent, arc] = [top, anchor, entering];
    while (newParent !== cut) {
      const oldParent = this.#parent[node];
      const oldArc = this.#parentArc[node];
      this.#detach(node);
      this.#attach(node, newParent, arc);
      newParent = node;
      node = oldParent;
      arc = oldArc;
    }
    const pending = [top];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const above = this.#parent[next];
      const link = this.#parentArc[next];
      this.#depth[next] = this.#depth[above] + 1;
      this.potential[next] = this.potential[above] + (this.#to[link] === next ? this.#cost[link] : -this.#cost[link]);
      for (let child = this.#firstChild[next]; child !== NONE; child = this.#nextSibling[child]) pending.push(child);
    }
  }

  #attach(node: number, parent: number, arc: number): void {
    const sibling = this.#firstChild[parent];
    this.#parent[node] = parent;
    this.#parentArc[node] = arc;
    this.#state[arc] = IN_TREE;
    this.#previousSibling[node] = NONE;
    this.#nextSibling[node] = sibling;
    if (sibling !== NONE) this.#previousSibling[sibling] = node;
    this.#firstChild[parent] = node;
  }

  #detach(node: number): void {
    const previous = this.#previousSibling[node];
    const next = this.#nextSibling[node];
    if (previous === NONE) this.#firstChild[this.#parent[node]] = next;
    else this.#nextSibling[previous] = next;
    if (next !== NONE) this.#previousSibling[next] = previous;
  }
}
