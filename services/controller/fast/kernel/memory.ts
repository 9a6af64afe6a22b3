export type Ints = StaticArray<i32>;
export type Reals = StaticArray<f64>;

/** An array that is not zeroed, so that pages which stay unused are never touched. */
export function blank<T>(length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(__new(<usize>length * sizeof<T>(), idof<StaticArray<T>>()));
}

export function copy(target: Reals, source: Reals): void {
  memory.copy(changetype<usize>(target), changetype<usize>(source), <usize>target.length * sizeof<f64>());
}

/** Numbers that are read or written in order. All that passes between the kernel and its caller is on a tape. */
export class Tape {
  numbers: Reals;
  at: i32 = 0;

  constructor(length: i32) {
    this.numbers = blank<f64>(length);
  }

  real(): f64 {
    return this.numbers[this.at++];
  }

  int(): i32 {
    return <i32>this.real();
  }

  reals(length: i32): Reals {
    const values = blank<f64>(length);
    for (let index = 0; index < length; index++) values[index] = this.real();
    return values;
  }

  ints(length: i32): Ints {
    const values = blank<i32>(length);
    for (let index = 0; index < length; index++) values[index] = this.int();
    return values;
  }

  put(value: f64): void {
    this.numbers[this.at++] = value;
  }
}

/** The SIMD maximum compiles to one instruction. The scalar one branches, and the branch is hard to predict. */
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
