// What the HTTP API answers. The page imports these types, and docs/dashboard.md lists the routes.
import type { Mark } from '../../shared/domain/marks.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { MoveRow, Standing, StepRow, TripRow, ZoneRow } from '../../shared/store/tables.ts';

/** GET /api/meta */
export interface Meta {
  readonly controllers: readonly string[];
  readonly drivers: readonly string[];
  /** Whether a POST needs `Authorization: Bearer TOKEN`. */
  readonly needsToken: boolean;
}

/** GET /api/runs gives a list of these. GET /api/events sends that list as a `runs` event at once and on each change. */
export interface RunInfo {
  readonly run: string;
  /** The file's name, without its folder. */
  readonly file: string;
  readonly scenario: string;
  readonly synthetic: boolean;
  readonly currency: string;
  /** Steps that can be read: 0 to `steps - 1`. */
  readonly steps: number;
  /** Null for an open end. */
  readonly totalSteps: number | null;
  /** `live` has a world that takes commands. `running` is being written, out of reach. `stopped` is unfinished. */
  readonly phase: 'live' | 'running' | 'stopped' | 'finished' | 'failed';
  /** The latest, with `pace` and `paused`. */
  readonly settings: Settings;
  readonly parent: { readonly run: string; readonly atStep: number } | null;
  /** For a run with a world in reach, or one that has lost it. */
  readonly health: readonly ServiceHealth[];
}

export interface ServiceHealth {
  readonly service: string;
  /** Null while all is well. */
  readonly trouble: string | null;
}

/** GET /api/runs/:run/city */
export type CityInfo = Pick<Scenario, 'name' | 'description' | 'clock' | 'zones'>;

/** GET /api/runs/:run/steps?from=STEP gives at most 2,000 steps from there, with their marks. */
export interface Timeline {
  readonly steps: readonly StepRow[];
  readonly marks: readonly Mark[];
}

export type { Mark };

/** GET /api/runs/:run/steps/:step: the fleet as that step ended. Lists by zone follow the order of the city's zones. */
export interface Frame {
  readonly step: number;
  readonly zones: readonly ZoneFrame[];
  readonly drives: Drives;
  /** In a scenario with coordinates: the idle vehicles that are not among the drives. */
  readonly standing?: Standing;
  /** From the run's start to the end of this step, as `mixfleet replay --to` gives them for the next. */
  readonly measures: Measures;
  readonly settings: Settings;
}

export interface ZoneFrame extends ZoneRow {
  /** What being in the zone is worth to a driver (φ). */
  readonly zone_value: number;
  /** Requests left unserved, less vehicles left idle. Above zero is a shortage, and below it a surplus. */
  readonly imbalance: number;
}

/** The vehicles under way, as columns. Idle ones are counted in `zones`. Zones are numbers. */
export interface Drives {
  readonly vehicle: number[];
  /** 1 for an AV, and 0 for an HV. */
  readonly automated: number[];
  /** -1 for an empty move, which has `via` equal to `from` and `viaStep` equal to `startStep`. */
  readonly request: number[];
  readonly from: number[];
  /** Where, and when, the passenger is picked up. */
  readonly via: number[];
  readonly to: number[];
  readonly startStep: number[];
  readonly viaStep: number[];
  readonly endStep: number[];
  /** In a scenario with coordinates: the longitude and latitude of each drive's start, pickup and end, in that order. */
  readonly points?: number[][];
}

/** GET /api/runs/:run/steps/:step/zones/:number */
export interface ZoneDetails {
  /** Up to 30 steps that end with this one. */
  readonly recent: readonly ZoneRow[];
  /** The requests made there in those steps, latest first, and at most 200. */
  readonly requests: readonly TripRow[];
  /** The empty moves that set off for the zone in those steps, latest first, and at most 200. */
  readonly movesHere: readonly MoveRow[];
}

/** GET /api/runs/:run/vehicles/:vehicle, in order of time. GET /api/runs/:run/requests/:request gives a `TripRow`. */
export interface VehicleDetails {
  readonly vehicle: number;
  readonly trips: readonly TripRow[];
  readonly moves: readonly MoveRow[];
}

/** POST /api/runs/:run/forks. It answers 201 with the fork's `RunInfo`, once that can be read. */
export interface ForkRequest {
  readonly at: number;
  readonly settings?: Partial<Settings>;
}
