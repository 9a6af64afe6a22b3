// V8 is set for programs that live long, and a run takes seconds. Commands call these once their code is loaded, as
// Node's own modules load more slowly after any flag has changed. A program that uses the library decides for itself.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** Leaves the interpreter sooner, and optimises in smaller pieces. Otherwise the compiler works half as long as the run. */
export function warmUpSooner(): void {
  setFlagsFromString('--baseline-batch-compilation-threshold=256');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
}

/** A heap may grow by this much, or else by 30%, before it is collected. */
const ROOM_BYTES = 40 * 2 ** 20;

/** Where memory is plentiful, V8 would let a heap grow to four times what is in use. */
export function keepHeapSmall(): void {
  const percent = Math.max(30, Math.round((100 * ROOM_BYTES) / getHeapStatistics().used_heap_size));
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}
