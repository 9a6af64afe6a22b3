import type { JSX } from 'preact';
import { fixed } from '../../../../shared/look/numbers.ts';
import { markWait } from '../../../../shared/look/unchecked-waits.ts';
import { timeAt } from '../format.ts';
import { option } from '../option.tsx';
import { span } from '../state/period.ts';
import { main, other, waitsAreChecked } from '../state/sides.ts';
import { COLOURING_NAMES, LAYER_NAMES, show, type View, view } from '../state/view.ts';
import { resetCamera, zoomBy } from './camera.ts';
import { COLOURINGS, colouring, colourOf, isOnStreets, scale } from './colourings.ts';
import { MOST_FLOWS } from './flows.ts';
import { layoutOf } from './layout.ts';
import { MapView } from './map-view.tsx';
import { PeriodChoice } from './period-choice.tsx';

const LAYERS = {
  avs: { label: 'AVs', swatch: 'av', meaning: 'Automated vehicles. Idle ones are faint.' },
  hvs: { label: 'Drivers', swatch: 'hv', meaning: 'Human-driven vehicles. Idle ones are faint.' },
  flows: {
    label: 'Empty moves',
    swatch: 'flow',
    meaning: `Each fleet's ${MOST_FLOWS} largest flows of empty vehicles.`,
  },
};

export function MapCard(): JSX.Element {
  const { colour, hidden } = view.value;
  const city = main.city.value;
  return (
    <section class="card map-card" aria-label="Map">
      <div class={city && layoutOf(city).isWide ? 'maps wide' : 'maps'}>
        <MapView side={main} />
        {other.info.value && <MapView side={other} />}
        <div class="zoom">
          <button type="button" aria-label="Zoom in" onClick={() => zoomBy(1.5)}>
            +
          </button>
          <button type="button" aria-label="Zoom out" onClick={() => zoomBy(1 / 1.5)}>
            −
          </button>
          <button type="button" aria-label="Fit the whole city" onClick={resetCamera}>
            Fit
          </button>
        </div>
      </div>
      <div class="map-key">
        <select
          aria-label="Colour zones by"
          value={colour}
          onChange={(event) => show({ colour: event.currentTarget.value as View['colour'] })}
        >
          {COLOURING_NAMES.map((name) => option(name, COLOURINGS[name].label))}
        </select>
        {colouring.value.sum && <PeriodChoice />}
        <Legend />
        <div class="layers">
          {LAYER_NAMES.map((name) => (
            <button
              key={name}
              type="button"
              title={LAYERS[name].meaning}
              aria-pressed={!hidden.includes(name)}
              onClick={() => show({ hidden: LAYER_NAMES.filter((each) => hidden.includes(each) !== (each === name)) })}
            >
              <i class={`swatch ${LAYERS[name].swatch}`} />
              {LAYERS[name].label}
            </button>
          ))}
        </div>
      </div>
    </section>
  );
}

function Legend(): JSX.Element {
  const { meaning, onStreets, ends, sum } = colouring.value;
  const city = main.city.value;
  const when = sum && city ? `, ${timeAt(city, span.value.from)} to ${timeAt(city, span.value.to)}` : '';
  const { least, most } = scale.value;
  const shares = [0.2, 0.4, 0.6, 0.8, 1];
  const values = [
    ...(least < 0 ? shares.map((share) => share * least).reverse() : []),
    0,
    ...shares.map((share) => share * most),
  ];
  const caption = (isOnStreets.value ? onStreets : meaning) + when;
  const stops = values.map(colourOf);
  return (
    <div class="legend">
      <div class="ramp">
        <span>{ends ? `${ends[0]} ${(-least).toLocaleString('en-US')}` : fixed(least)}</span>
        <i style={{ background: `linear-gradient(to right, ${stops.join(', ')})` }} />
        <span>{`${most.toLocaleString('en-US')} ${ends?.[1] ?? ''}`}</span>
      </div>
      <small>{sum === 'waitMinutes' ? markWait(caption, waitsAreChecked.value) : caption}</small>
    </div>
  );
}
