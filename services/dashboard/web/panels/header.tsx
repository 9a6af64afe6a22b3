import type { JSX } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import type { RunInfo } from '../../api.ts';
import { runName } from '../format.ts';
import { resetCamera } from '../map/camera.ts';
import { option } from '../option.tsx';
import { connection, runs } from '../state/server.ts';
import { main, other } from '../state/sides.ts';
import { show, view } from '../state/view.ts';
import { isDark, switchTheme } from '../theme.ts';

const PHASES: Record<RunInfo['phase'], readonly [label: string, tone: string]> = {
  live: ['Live', 'good'],
  running: ['Running', 'good'],
  stopped: ['Stopped', 'warning'],
  finished: ['Recorded', ''],
  failed: ['Failed', 'bad'],
};

export function Header(): JSX.Element {
  const info = main.info.value;
  return (
    <header>
      <div class="brand">
        <img src="icon.svg" alt="" />
        mixfleet
      </div>
      {info && (
        <>
          <h1 title={main.city.value?.description}>{info.scenario}</h1>
          {info.synthetic && (
            <span class="badge" title="Demand is generated, not observed.">
              synthetic
            </span>
          )}
          <Status info={info} />
        </>
      )}
      <span class="spacer" />
      {info && <RunChoice info={info} />}
      <button type="button" onClick={switchTheme} aria-label={`Use the ${isDark.value ? 'light' : 'dark'} theme`}>
        {isDark.value ? 'Light' : 'Dark'}
      </button>
    </header>
  );
}

function Status({ info }: { info: RunInfo }): JSX.Element {
  if (connection.value === 'lost') return <span class="badge state bad">Disconnected</span>;
  const { phase, settings, health } = info;
  const [label, tone] = phase === 'live' && settings.paused ? ['Paused', 'warning'] : PHASES[phase];
  const pace = label === 'Live' && settings.pace ? ` · ${settings.pace.toLocaleString('en-US')}×` : '';
  const troubled = health.filter(({ trouble }) => trouble !== null).map(({ service }) => service);
  return (
    <>
      <span class={`badge state ${tone}`}>{label + pace}</span>
      {health.length > 0 && (
        <button
          type="button"
          class={troubled.length > 0 ? 'badge bad' : 'badge'}
          onClick={() => show({ panel: 'act' })}
        >
          {troubled.length > 0 ? `Trouble: ${troubled.join(', ')}` : `${fixed(health.length)} services healthy`}
        </button>
      )}
    </>
  );
}

function RunChoice({ info }: { info: RunInfo }): JSX.Element {
  const all = runs.value ?? [];
  const optionFor = (each: RunInfo): JSX.Element => option(each.run, runName(each));
  const open = (run: string): void => {
    const { compare } = view.value;
    resetCamera();
    show({ run, compare: compare === run ? info.run : compare, selection: null });
  };
  return (
    <div class="runs">
      <label>
        {other.info.value ? 'Run A' : 'Run'}
        <select value={info.run} onChange={(event) => open(event.currentTarget.value)}>
          {all.map(optionFor)}
        </select>
      </label>
      {(all.length > 1 || view.value.compare) && (
        <label>
          {other.info.value ? 'Run B' : 'Compare with'}
          <select
            value={view.value.compare ?? ''}
            onChange={(event) => show({ compare: event.currentTarget.value || null })}
          >
            <option value="">none</option>
            {all.filter(({ run }) => run !== info.run).map(optionFor)}
          </select>
        </label>
      )}
    </div>
  );
}
