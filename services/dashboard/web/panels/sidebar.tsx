import type { JSX } from 'preact';
import { PANEL_NAMES, show, view } from '../state/view.ts';
import { Act } from './act.tsx';
import { MeasureTable } from './measures.tsx';
import { Trends } from './trends.tsx';
import { Why } from './why.tsx';

const PANELS = {
  trends: { label: 'Trends', Body: Trends },
  measures: { label: 'Measures', Body: MeasureTable },
  why: { label: 'Why', Body: Why },
  act: { label: 'Act', Body: Act },
};

export function Sidebar({ withTrends }: { withTrends: boolean }): JSX.Element {
  const names = PANEL_NAMES.filter((name) => withTrends || name !== 'trends');
  const open = names.find((name) => name === view.value.panel) ?? names[0];
  const { Body, label } = PANELS[open];
  const onKeyDown = (event: KeyboardEvent): void => {
    const shift = { ArrowLeft: names.length - 1, ArrowRight: 1 }[event.key];
    if (!shift) return;
    const next = (names.indexOf(open) + shift) % names.length;
    show({ panel: names[next] });
    ((event.currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  };
  return (
    <aside class="card">
      <div role="tablist" onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === open}
            tabIndex={name === open ? 0 : -1}
            onClick={() => show({ panel: name })}
          >
            {PANELS[name].label}
          </button>
        ))}
      </div>
      <div key={open} role="tabpanel" aria-label={label}>
        <Body />
      </div>
    </aside>
  );
}
