import type { ComponentChildren, JSX } from 'preact';
import type { CityInfo } from '../../api.ts';
import { timeAt, zoneName } from '../format.ts';
import { selectedSide } from '../state/details.ts';
import { seek } from '../state/player.ts';
import { type Selection, select } from '../state/view.ts';

export function Link({
  kind,
  id,
  children,
}: {
  kind: Selection['kind'];
  id: string | number;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <button
      type="button"
      class="link"
      onClick={() => select({ kind, id: String(id), compared: selectedSide.value.compared })}
    >
      {children}
    </button>
  );
}

export function ZoneLink({ city, id }: { city: CityInfo; id: string }): JSX.Element {
  return (
    <Link kind="zone" id={id}>
      {zoneName(city, id)}
    </Link>
  );
}

export function VehicleLink({ fleet, vehicle }: { fleet: string | null; vehicle: number }): JSX.Element {
  return <Link kind="vehicle" id={vehicle}>{`${fleet?.toUpperCase()} ${vehicle}`}</Link>;
}

/** A line of a history. Its time leads to that step. */
export function Entry({
  city,
  step,
  current,
  children,
}: {
  city: CityInfo;
  step: number;
  current?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <li aria-current={current ? 'time' : undefined}>
      <button type="button" class="link time" title={`Go to step ${step}`} onClick={() => seek(step)}>
        {timeAt(city, step)}
      </button>
      <span>{children}</span>
    </li>
  );
}
