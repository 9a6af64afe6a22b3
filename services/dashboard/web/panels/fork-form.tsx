import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { SETTING_GROUPS, SETTING_LABELS } from '../../../../shared/look/setting-labels.ts';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import { acting, fork } from '../state/actions.ts';
import { glossary } from '../state/glossary.ts';
import { main } from '../state/sides.ts';
import { parseSetting, SettingInput } from './setting-input.tsx';

type Name = keyof Settings;

/** A fork runs flat out, with no world to steer. */
const LIVE_ONLY: readonly string[] = ['pace', 'paused', 'liveInput'];

export function ForkForm({ run }: { run: string }): JSX.Element {
  const [names, setNames] = useState<Name[]>(['controller']);
  const [frame, definitions] = [main.frame.value, glossary.value?.settings];
  if (!frame || !definitions) return <p class="hint">A fork starts from the step on screen, and there is none yet.</p>;
  const others = Object.keys(definitions).filter((name) => !names.includes(name as Name) && !LIVE_ONLY.includes(name));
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
            <span>{SETTING_LABELS[name]}</span>
            <SettingInput name={name} label={`${SETTING_LABELS[name]} in the fork`} initial={frame.settings[name]} />
            <button
              type="button"
              aria-label={`Leave ${SETTING_LABELS[name]} as it is`}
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
          {Object.entries(SETTING_GROUPS).map(([group, labels]) => (
            <optgroup key={group} label={group}>
              {Object.entries(labels)
                .filter(([name]) => others.includes(name))
                .map(([name, label]) => (
                  <option key={name} value={name}>
                    {label}
                  </option>
                ))}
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
