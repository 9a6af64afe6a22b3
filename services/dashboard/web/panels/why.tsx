import type { JSX } from 'preact';
import { option } from '../option.tsx';
import { details, detailsError, selectedSide } from '../state/details.ts';
import { other } from '../state/sides.ts';
import { select, show, view } from '../state/view.ts';
import { RequestHistory } from './request-history.tsx';
import { VehicleHistory } from './vehicle-history.tsx';
import { ZoneRanking, ZoneReport } from './zone-report.tsx';

export function Why(): JSX.Element {
  const { selection } = view.value;
  const { compared, city } = selectedSide.value;
  const find = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    select({ kind: form.get('kind') as 'vehicle' | 'request', id: String(Number(form.get('id'))), compared });
  };
  const chooseZone = (id: string): void => show({ selection: id ? { kind: 'zone', id, compared } : null });
  return (
    <div class="stack">
      <div class="row">
        <select
          aria-label="Zone"
          value={selection?.kind === 'zone' ? selection.id : ''}
          onChange={(event) => chooseZone(event.currentTarget.value)}
        >
          <option value="">All zones</option>
          {city.value?.zones.map(({ id, name }) => option(id, name ?? `Zone ${id}`))}
        </select>
        {selection &&
          other.info.value &&
          [false, true].map((each) => (
            <button
              key={each}
              type="button"
              aria-pressed={each === compared}
              onClick={() => select({ ...selection, compared: each })}
            >
              {each ? 'Run B' : 'Run A'}
            </button>
          ))}
      </div>
      <form class="row" onSubmit={find}>
        <select name="kind" aria-label="What to find">
          <option value="vehicle">Vehicle</option>
          <option value="request">Request</option>
        </select>
        <input name="id" type="number" min={0} required aria-label="Its number" placeholder="number" />
        <button type="submit">Find</button>
      </form>
      <Selected />
    </div>
  );
}

function Selected(): JSX.Element {
  const { selection } = view.value;
  const side = selectedSide.value;
  const [city, frame, told] = [side.city.value, side.frame.value, details.value];
  if (!city || !frame) return <p class="hint">There is nothing to explain until a step is on screen.</p>;
  if (!selection) return <ZoneRanking frame={frame} />;
  if (told?.kind === 'zone') return <ZoneReport frame={frame} id={selection.id} details={told.body} />;
  if (told?.kind === 'vehicle') return <VehicleHistory step={frame.step} details={told.body} />;
  if (told?.kind === 'request') return <RequestHistory trip={told.body} />;
  const unknown = selection.kind === 'zone' && !city.zones.some(({ id }) => id === selection.id);
  return (
    <p class="hint" role="status">
      {unknown ? `There is no zone "${selection.id}".` : (detailsError.value ?? 'Loading…')}
    </p>
  );
}
