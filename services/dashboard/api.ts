// What the HTTP API answers. The page imports these types, and docs/dashboard.md lists the routes.

import type { Mark } from '../../shared/domain/marks.ts';
import type { Measures } from '../../shared/protocol/measures.ts';
import type { Depot } from '../../shared/scenario/depots.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { Settings } from '../../shared/scenario/settings.ts';
import type { Streets } from '../../shared/scenario/streets-schema.ts';
import type { MoveRow, Standing, StepRow, TripRow, ZoneRow } from '../../shared/store/tables.ts';

/** GET /api/meta */
export interface Meta {
  readonly controllers: readonly string[];
  readonly pricers: readonly string[];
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
  /** Whether the scenario was held against recorded waits. */
  readonly waitsAreChecked: boolean;
  /** Whether rides were timed stage by stage in any step so far. */
  readonly hasStages: boolean;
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
export type CityInfo = Pick<Scenario, 'name' | 'description' | 'clock' | 'zones'> & {
  readonly streets?: Pick<Streets, 'credit' | 'nodes' | 'edges' | 'names' | 'labels'>;
};

/** GET /api/runs/:run/period?from=STEP&to=STEP: from the first step up to the second, which is left out. */
export interface Period {
  readonly zones: readonly ZoneSums[];
  /** With `&streets=empty` or `&streets=loaded`: for each edge, how many such drives took it. */
  readonly drives?: readonly number[];
}

export interface ZoneSums {
  readonly requests: number;
  /** Requests made there, less the rides that end there. Both count when they are requested. */
  readonly shortage: number;
  /** Requests made there whose passengers gave up or cancelled. */
  readonly lost: number;
  readonly waitMinutes: number | null;
  /** The mean number of idle vehicles. */
  readonly idle: number;
  /** Of the pickups and moves that set off from there, and of the rides that start there. */
  readonly emptyKm: number;
  readonly loadedKm: number;
}

/** GET /api/runs/:run/reach?every=STEPS&from=STEP: the largest size of each sum, over all periods of that length. */
export type Reach = Readonly<Record<keyof ZoneSums, number>>;

/** GET /api/runs/:run/steps?from=STEP gives at most 2,000 steps from there, with their marks. */
export interface Timeline {
  readonly steps: readonly StepRow[];
  readonly marks: readonly Mark[];
}

/** GET /api/runs/:run/steps/:step: the fleet as that step ended. Lists by zone follow the order of the city's zones. */
export interface Frame {
  readonly step: number;
  readonly zones: readonly ZoneFrame[];
  readonly drives: Drives;
  /** In a scenario with coordinates: the idle vehicles that are not among the drives. */
  readonly standing?: Standing;
  /** With electric AVs. The use of their plugs is counted in `zones`. */
  readonly depots?: readonly Depot[];
  /**
   * From the run's start to the end of this step, as `mixfleet replay --to` gives them for the next.
   * Those by fleet are missing from the steps that format 3 or earlier wrote.
   */
  readonly measures: Measures;
  readonly settings: Settings;
}

export interface ZoneFrame extends ZoneRow {
  /** What being in the zone is worth to a driver (φ). */
  readonly zone_value: number;
  /** Requests left unserved, less vehicles left idle. Above zero is a shortage, and below it a surplus. */
  readonly imbalance: number;
}

/** The vehicles under way, each once, as columns. Idle ones are counted in `zones`. Zones are numbers. */
export interface Drives {
  readonly vehicle: number[];
  /** 1 for an AV, and 0 for an HV. */
  readonly automated: number[];
  /** -1 for an empty move or a drive to a passenger who cancels, which has `via` equal to `from` and `viaStep` equal to `startStep`. */
  readonly request: number[];
  readonly from: number[];
  /** Where, and when, the passenger is picked up. */
  readonly via: number[];
  readonly to: number[];
  readonly startStep: number[];
  readonly viaStep: number[];
  readonly endStep: number[];
  /** With stages or an AV's next ride: when each drive sets off, reaches its pickup, leaves it and ends, in fractions of steps. */
  readonly times?: DriveTimes[];
  /** In a scenario with coordinates: the longitude and latitude of each drive's start, pickup and end, in that order. */
  readonly points?: number[][];
  /** In a scenario with streets: the edges of each drive's way to its pickup, and then of its way on. */
  readonly ways?: [pickup: readonly number[], onward: readonly number[]][];
}

export type DriveTimes = readonly [departed: number, arrived: number, boarded: number, ended: number];

/** GET /api/runs/:run/steps/:step/zones/:number */
export interface ZoneDetails {
  /** Up to 30 steps that end with this one. */
  readonly recent: readonly ZoneRow[];
  /** The requests made there in those steps, latest first, and at most 200. */
  readonly requests: readonly TripRow[];
  /** The empty moves that set off for the zone in those steps, latest first, and at most 200. */
  readonly movesHere: readonly MoveRow[];
  /** For each request that drivers declined, by its number: about what the ride alone would cost a driver. */
  readonly costs: Readonly<Record<number, { readonly time: number; readonly driving: number; readonly place: number }>>;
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
