import type { JSX } from 'preact';
import { fleetInWords } from '../../../../shared/look/fleet-in-words.ts';
import { fixed } from '../../../../shared/look/numbers.ts';
import { valueInWords } from '../../../../shared/scenario/setting.ts';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import { glossary } from '../state/glossary.ts';
import { isGrowing, main, other, type Side, wantedStep } from '../state/sides.ts';

/** The caption always gives the models and the fleet's size, and a run's length changes none of its steps. */
const UNLISTED = ['controller', 'drivers', 'fleet', 'avShare', 'addedAvs', 'driverShare', 'steps'];

/** Says which run a map shows, with the settings in force at the step on screen. */
export function MapCaption({ side }: { side: Side }): JSX.Element | null {
  const info = side.info.value;
  if (!info) return null;
  const settings = side.frame.value?.settings ?? info.settings;
  const decided = side.timeline.value.steps[side.frame.value?.step ?? -1];
  const facts = [
    ...differences(side),
    `${fixed(settings.fleet)} vehicles`,
    fleetInWords(settings),
    ...(side.compared && info.synthetic && !main.info.value?.synthetic ? ['synthetic'] : []),
    ...(info.parent ? [`forked at step ${info.parent.atStep}`] : []),
  ].join(' · ');
  return (
    <div class={other.info.value ? 'caption paired' : 'caption'} title={facts}>
      {other.info.value && <b class="letter">{side.compared ? 'B' : 'A'}</b>}
      <p>
        <strong>{decided?.controller || settings.controller}</strong> controller,{' '}
        <strong>{decided?.drivers || settings.drivers}</strong> drivers
      </p>
      <span>{facts}</span>
    </div>
  );
}

/** The other settings in which a run differs from the one beside it. */
function differences(side: Side): string[] {
  const [own, beside] = [side, side.compared ? main : other].map(({ frame }) => frame.value?.settings);
  const definitions = glossary.value;
  if (!own || !beside || !definitions) return [];
  return (Object.keys(definitions) as (keyof Settings)[])
    .filter((name) => !UNLISTED.includes(name) && definitions[name].scope !== 'timing')
    .filter((name) => String(own[name]) !== String(beside[name]))
    .map((name) => `${definitions[name].label} ${valueInWords(definitions[name], own[name])}`);
}

export function MapMessage({ side }: { side: Side }): JSX.Element | null {
  const info = side.info.value;
  if (!info || (side.frame.value && side.city.value)) return null;
  return (
    <div class="map-message" role="status">
      {messageFor(side, info.steps, isGrowing(info))}
    </div>
  );
}

function messageFor(side: Side, steps: number, growing: boolean): string {
  if (side.error.value) return side.error.value;
  if (steps === 0)
    return growing ? 'No step yet. The fleet appears when the first one ends.' : 'This run has no steps.';
  if (wantedStep.value < steps) return 'Loading the fleet…';
  return growing ? 'This run has not reached this step yet.' : `This run ends with step ${steps - 1}.`;
}
