import { boundFrom } from './bound';
import { Market } from './market';
import { blank, copy, Reals } from './memory';
import { Repair } from './repair';
import { sweep } from './sweep';
import { WorkingSet } from './working-set';

// These were tuned for time on city-sized problems, and for convergence on random ones. No result depends on them being
// right: the plan is feasible and the bound true whatever the iteration does.
const MOST_ROUNDS = 400;
const SWEEPS_PER_ROUND = 14;
/** The first rounds are short and loose, as prices are still far out. */
const OPENING_ROUNDS = 4;
const STIFFNESS = 0.25;
const LEAST_PRICE_STEP = 0.2;
const REVIEW_ROUNDS = 8;
/** An optimum of zero has no relative gap. */
const LEAST_GAP = 1e-9;

/** Improves a market in rounds until the best feasible plan is proved to be within the gap. */
export class Ascent {
  /** The best feasible flow so far. */
  flow: Reals;
  objective: f64 = -Infinity;
  bound: f64 = Infinity;
  sweeps: i32 = 0;

  private market: Market;
  private working: WorkingSet;
  private repair: Repair;
  private trialPrices: Reals;
  private gap: f64;
  private warm: bool;
  private round: i32 = 0;
  private stiffness: f64 = STIFFNESS;
  private priceStep: f64 = 1;
  private gapAtReview: f64 = Infinity;

  constructor(market: Market, gap: f64, warm: bool) {
    this.flow = blank<f64>(market.flow.length);
    this.market = market;
    this.working = new WorkingSet(market);
    this.repair = new Repair(market.network, market.prices);
    this.trialPrices = blank<f64>(market.prices.length);
    this.gap = gap;
    this.warm = warm;
  }

  /** Plays a round. Returns false, and plays none, once the gap is proved or the rounds are used up. */
  advance(): bool {
    const round = ++this.round;
    const estimate = this.market.measure();
    if (round >= OPENING_ROUNDS && (this.certify(estimate) || round >= MOST_ROUNDS)) return false;

    const opening = min(1.0, <f64>round / OPENING_ROUNDS);
    this.market.prepare(this.stiffness * sqrt(opening), round === 1);
    this.working.choose();
    const sweeps = <i32>(SWEEPS_PER_ROUND * opening);
    // Flows start at zero, so the first shortages would spoil good prices.
    const priceStep = this.warm && round === 1 ? LEAST_PRICE_STEP : this.priceStep;
    for (let count = 0; count < sweeps; count++) sweep(this.working, priceStep);
    this.working.store();
    this.sweeps += sweeps;
    return true;
  }

  /** Improves the bound and, if the estimate says that it may be enough, the plan. True if they are within the gap. */
  private certify(estimate: f64): bool {
    copy(this.trialPrices, this.market.prices);
    const bound = boundFrom(this.market.network, this.trialPrices);
    this.bound = min(this.bound, bound);
    const allowed = max(this.gap * abs(this.bound), LEAST_GAP);
    const review = this.round % REVIEW_ROUNDS === 0;
    if (!review && this.bound - estimate > 0.8 * allowed) return false;

    const objective = this.repair.makeFeasible(this.market);
    if (objective > this.objective) {
      this.objective = objective;
      copy(this.flow, this.repair.flow);
    }
    if (review || this.round < 4 * REVIEW_ROUNDS) this.balance(abs(estimate - objective), abs(bound - estimate));
    if (review) this.calmIfStalled(bound - objective);
    return this.bound - this.objective <= allowed;
  }

  /** Stiffer penalties balance the flows sooner, and softer ones settle the prices sooner. */
  private balance(flowError: f64, priceError: f64): void {
    if (flowError > 4 * priceError) this.stiffness = min(100 * STIFFNESS, 1.3 * this.stiffness);
    else if (priceError > 2 * flowError) this.stiffness = max(STIFFNESS / 100, this.stiffness / 1.3);
  }

  /** A gap that does not shrink means that prices swing. */
  private calmIfStalled(gap: f64): void {
    if (gap > 0.9 * this.gapAtReview) this.priceStep = max(LEAST_PRICE_STEP, 0.8 * this.priceStep);
    this.gapAtReview = gap;
  }
}
