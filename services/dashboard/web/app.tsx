import { effect, signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { MapCard } from './map/map-card.tsx';
import { Header } from './panels/header.tsx';
import { Headlines } from './panels/measures.tsx';
import { Sidebar } from './panels/sidebar.tsx';
import { TimeBar } from './panels/time-bar.tsx';
import { Trends } from './panels/trends.tsx';
import { notice } from './state/actions.ts';
import { connection, runs } from './state/server.ts';
import { main, other } from './state/sides.ts';
import { show, view } from './state/view.ts';

/** A wall display has room to show the charts all the time. */
const wallQuery = matchMedia('(min-width: 1700px) and (min-height: 900px)');
const onWall = signal(wallQuery.matches);
wallQuery.addEventListener('change', () => {
  onWall.value = wallQuery.matches;
});

effect(() => {
  document.title = main.info.value ? `${main.info.value.scenario} · mixfleet` : 'mixfleet';
});

export function App(): JSX.Element {
  return (
    <div class="app">
      <Header />
      <Trouble />
      {main.info.value ? (
        <main class={other.info.value ? 'comparing' : ''}>
          <div class="stage">
            <Headlines />
            <MapCard />
            <TimeBar />
          </div>
          <Sidebar withTrends={!onWall.value} />
          {onWall.value && <Trends />}
        </main>
      ) : (
        <NoRun />
      )}
      <Notice />
    </div>
  );
}

function Trouble(): JSX.Element | null {
  const text = troubleNow();
  return text ? (
    <div class="banner" role="alert">
      {text}
    </div>
  ) : null;
}

function troubleNow(): string | null {
  if (!main.info.value) return null;
  if (connection.value === 'lost') return 'Disconnected from the server. This is the last that it sent. Reconnecting…';
  if (view.value.compare && !other.info.value) return `This server has no run "${view.value.compare}" to compare with.`;
  const failed = [main, other].map(({ info }) => info.value).find((info) => info?.phase === 'failed');
  if (failed) return `${failed.file}: ${failed.health.find(({ trouble }) => trouble)?.trouble}`;
  return main.error.value ?? other.error.value;
}

function NoRun(): JSX.Element {
  if (connection.value === 'lost') return <Blank title="The server cannot be reached">Reconnecting…</Blank>;
  if (!runs.value) return <Blank title="Connecting…">Asking the server for its runs.</Blank>;
  if (runs.value.length === 0) return <Blank title="No run yet">A run appears here as soon as it starts.</Blank>;
  return (
    <Blank title={`This server has no run "${view.value.run}"`}>
      <button
        type="button"
        class="primary"
        onClick={() => show({ run: null, step: null, compare: null, selection: null })}
      >
        Open {runs.value[0].file}
      </button>
    </Blank>
  );
}

function Blank({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="blank" role="status">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

function Notice(): JSX.Element {
  const dismiss = (): void => {
    notice.value = null;
  };
  return (
    <div aria-live="polite">
      {notice.value && (
        <div class={notice.value.failed ? 'notice failed' : 'notice'}>
          <span>{notice.value.text}</span>
          <button type="button" aria-label="Dismiss" onClick={dismiss}>
            ×
          </button>
        </div>
      )}
    </div>
  );
}
