export { importTrips } from './api/import.ts';
export { type ValidateOptions, type ValidateResult, validate } from './api/validate.ts';
export { type ExportOptions, type ExportResult, exportRun } from './cli/takeaway/export.ts';
export { type ReportOptions, type ReportResult, report } from './cli/takeaway/report.ts';
export { bound, type EarningsBound } from './cli/twin/bound.ts';
export type { Started } from './cli/twin/conduct.ts';
export { diff, type RunDiff } from './cli/twin/diff.ts';
export { type ForkOptions, fork } from './cli/twin/fork.ts';
export { type ReplayOptions, type ReplayResult, replay } from './cli/twin/replay.ts';
export type { RunResult } from './cli/twin/result.ts';
export { type ResumeOptions, resume } from './cli/twin/resume.ts';
export { type RunOptions, run } from './cli/twin/run.ts';
export { type ServeOptions, serve } from './cli/twin/serve.ts';
export { type AmodOptions, type AmodReport, importAmod } from './importer/amod/import-amod.ts';
export type { ImportOptions, ImportReport, ImportResult } from './importer/import-trips.ts';
export type { City } from './shared/domain/city.ts';
export type { Pickup, Roads } from './shared/domain/roads.ts';
export { InputError, OperatingError } from './shared/errors.ts';
export type {
  AcceptDecision,
  AcceptObservation,
  Assignment,
  ControlDecision,
  ControlObservation,
  Forecast,
  IdlePositions,
  MoveOrder,
  OpenRequest,
  RepositionDecision,
  RepositionObservation,
} from './shared/protocol/decisions.ts';
export type { RunStatus } from './shared/protocol/endpoints.ts';
export type { AvOrders, LiveInput, Receipt } from './shared/protocol/inputs.ts';
export type { Measures } from './shared/protocol/measures.ts';
export type { Controller, DriverModel } from './shared/protocol/models.ts';
export { loadScenario } from './shared/scenario/built-in.ts';
export type { Point } from './shared/scenario/point.ts';
export type { Scenario } from './shared/scenario/schema.ts';
export type { Settings } from './shared/scenario/settings.ts';
export { type SingaporeSize, syntheticSingapore } from './shared/scenario/singapore.ts';
