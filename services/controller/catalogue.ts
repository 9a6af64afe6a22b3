import { modelFinder } from '../../shared/protocol/load-model.ts';
import { anticipating } from './anticipating/controller.ts';
import { withCharging } from './charging/with-charging.ts';
import { dispatch } from './dispatch/controller.ts';
import { exact } from './exact/controller.ts';
import { greedy } from './greedy.ts';
import { incentives } from './incentives/controller.ts';
import { baseline, stackelberg } from './mpc.ts';

const CONTROLLERS = [dispatch, stackelberg, anticipating, incentives, baseline, greedy, exact].map(withCharging);

export const CONTROLLER_NAMES: readonly string[] = CONTROLLERS.map((each) => each.name);
export const controllerNamed = modelFinder('controller', CONTROLLERS);
