// V8 is set for programs that live long, and a run takes seconds. Commands call these once their code is loaded, as
// Node's own modules load more slowly after any flag has changed. A program that uses the library decides for itself.
import { setFlagsFromString } from 'node:v8';

/** Leaves the interpreter sooner, and optimises in smaller pieces. Otherwise the compiler works half as long as the run. */
export function warmUpSooner(): void {
  setFlagsFromString('--baseline-batch-compilation-threshold=256');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
}

/** Where memory is plentiful, V8 lets a heap grow to four times what is in use before it collects. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=60');
  setFlagsFromString('--no-allocation-site-pretenuring'); // It takes short-lived itineraries for lasting ones.
}
