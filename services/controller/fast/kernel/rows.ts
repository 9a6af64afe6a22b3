/**
 * Numbers the places where vehicles are counted. For each step and fleet, a zone has a stand, where its idle vehicles
 * are, and a kerb, which pools the vehicles sent to fetch its passengers. Vehicles only flow to higher numbers.
 */
export class Rows {
  zones: i32;
  fleets: i32;
  steps: i32;
  /** The stands of one step. As many kerbs follow them. */
  perStep: i32;
  /** The last row, which stands for everything past the horizon. Its price is always zero. */
  beyond: i32;

  constructor(zones: i32, fleets: i32, steps: i32) {
    this.zones = zones;
    this.fleets = fleets;
    this.steps = steps;
    this.perStep = zones * fleets;
    this.beyond = 2 * zones * fleets * steps;
  }

  stand(step: i32, fleet: i32, zone: i32): i32 {
    return step < this.steps ? 2 * step * this.perStep + fleet * this.zones + zone : this.beyond;
  }

  kerb(step: i32, fleet: i32, zone: i32): i32 {
    return (2 * step + 1) * this.perStep + fleet * this.zones + zone;
  }

  stepOf(row: i32): i32 {
    return row / (2 * this.perStep);
  }

  fleetOf(row: i32): i32 {
    return (row / this.zones) % this.fleets;
  }

  zoneOf(row: i32): i32 {
    return row % this.zones;
  }
}
