import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SETTING_GROUPS } from '../../../../shared/scenario/setting.ts';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import { option } from '../option.tsx';
import { acting, fork } from '../state/actions.ts';
import { glossary } from '../state/glossary.ts';
import { main } from '../state/sides.ts';
import { parseSetting, SettingInput } from './setting-input.tsx';

type Name = keyof Settings;

export function ForkForm({ run }: { run: string }): JSX.Element {
  const [names, setNames] = useState<Name[]>(['controller']);
  const frame = main.frame.value;
  const definitions = glossary.value;
  if (!frame || !definitions) return <p class="hint">A fork starts from the step on screen, and there is none yet.</p>;
  // A fork runs flat out, with no world to steer.
  const others = (Object.keys(definitions) as Name[]).filter(
    (name) => !names.includes(name) && definitions[name].scope !== 'timing',
  );
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const settings = Object.fromEntries(names.map((name) => [name, parseSetting(name, String(form.get(name)))]));
    fork(run, { at: frame.step, settings });
  };
  return (
    <form class="stack" aria-label="Fork" onSubmit={submit}>
      <p class="hint">Replays from the step on screen, beside this run.</p>
      {names.map((name) => (
        <div key={name}>
          <div class="field">
            <span>{definitions[name].label}</span>
            <SettingInput name={name} label={`${definitions[name].label} in the fork`} initial={frame.settings[name]} />
            <button
              type="button"
              aria-label={`Leave ${definitions[name].label} as it is`}
              onClick={() => setNames(names.filter((each) => each !== name))}
            >
              ×
            </button>
          </div>
          <p class="hint">{definitions[name].description}</p>
        </div>
      ))}
      <div class="row">
        <select
          aria-label="Add a setting"
          value=""
          onChange={(event) => setNames([...names, event.currentTarget.value as Name])}
        >
          <option value="">Add a setting…</option>
          {SETTING_GROUPS.map((group) => (
            <optgroup key={group} label={group}>
              {others
                .filter((name) => definitions[name].group === group)
                .map((name) => option(name, definitions[name].label))}
            </optgroup>
          ))}
        </select>
        <button type="submit" class="primary" disabled={acting.value}>
          Fork at step {frame.step}
        </button>
      </div>
    </form>
  );
}
