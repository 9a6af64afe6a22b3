import type { JSX, RenderableProps } from 'preact';
import { timeAt, zoneName } from '../format.ts';
import { selectedSide } from '../state/details.ts';
import { seek } from '../state/player.ts';
import { type Selection, select } from '../state/view.ts';

function Link({ kind, id, children }: RenderableProps<{ kind: Selection['kind']; id: string }>): JSX.Element {
  return (
    <button type="button" class="link" onClick={() => select({ kind, id, compared: selectedSide.value.compared })}>
      {children}
    </button>
  );
}

/** Everything in these histories belongs to the run of what is selected. */
export function nameOfZone(id: string): string | undefined {
  const city = selectedSide.value.city.value;
  return city && zoneName(city, id);
}

export function ZoneLink({ id }: { id: string }): JSX.Element {
  return (
    <Link kind="zone" id={id}>
      {nameOfZone(id)}
    </Link>
  );
}

export function VehicleLink({ fleet, vehicle }: { fleet: string | null; vehicle: number }): JSX.Element {
  return <Link kind="vehicle" id={String(vehicle)}>{`${fleet?.toUpperCase()} ${vehicle}`}</Link>;
}

export function RequestLink({ request }: { request: number }): JSX.Element {
  return (
    <Link kind="request" id={String(request)}>
      Request {request}
    </Link>
  );
}

/** A line of a history. Its time leads to that step. */
export function Entry({ step, current, children }: RenderableProps<{ step: number; current?: boolean }>): JSX.Element {
  const city = selectedSide.value.city.value;
  return (
    <li aria-current={current ? 'time' : undefined}>
      <button type="button" class="link time" title={`Go to step ${step}`} onClick={() => seek(step)}>
        {city && timeAt(city, step)}
      </button>
      <span>{children}</span>
    </li>
  );
}
