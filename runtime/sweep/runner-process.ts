// The program of the child processes that perform a sweep's runs.
import { serveRuns } from '../../services/worker/runner.ts';
import { perform } from './perform.ts';

serveRuns(perform);
