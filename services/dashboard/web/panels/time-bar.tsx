import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { groupBy } from '../../../../shared/collections.ts';
import type { Mark } from '../../../../shared/domain/marks.ts';
import { fixed } from '../../../../shared/look/numbers.ts';
import { timeAt } from '../format.ts';
import { follow, hold, play, playing, seek, stepsPerSecond } from '../state/player.ts';
import { isGrowing, main, other, shownStep, wantedStep } from '../state/sides.ts';
import { view } from '../state/view.ts';

const MOST_MARKS = 50;
const MOST_LINES = 5;
const KINDS_BY_RANK: readonly Mark['kind'][] = ['fork', 'restart', 'swap', 'fallback'];
const ICONS = {
  back: 'M4 3h2v10H4zM13 3v10L6.5 8z',
  on: 'M10 3h2v10h-2zM3 3v10l6.5-5z',
  play: 'M4.5 2.5v11L13.5 8z',
  hold: 'M4 3h3v10H4zM9 3h3v10H9z',
};

const lastStep = computed(() => Math.max(0, (main.info.value?.steps ?? 0) - 1));

/** The marks of both runs. Those that would overlap become one, which lists them. */
const marks = computed(() => {
  const forkStep = other.info.value?.parent?.run === main.info.value?.run ? (other.info.value?.parent?.atStep ?? 0) : 0;
  const compared = other.timeline.value.marks
    .filter(({ step }) => step >= forkStep)
    .map((mark) => ({ ...mark, text: `B: ${mark.text}` }));
  const shown = [...main.timeline.value.marks, ...compared].filter(({ step }) => step <= lastStep.value);
  const groups = groupBy(shown, ({ step }) => Math.floor((MOST_MARKS * step) / (lastStep.value + 1)));
  const rank = ({ kind }: Mark): number => KINDS_BY_RANK.indexOf(kind);
  return [...groups.values()].map((group) => {
    const ranked = group.sort((first, second) => rank(first) - rank(second));
    const lines = ranked.slice(0, MOST_LINES).map(({ step, kind, text }) => `Step ${step}, ${kind}: ${text}`);
    if (group.length > MOST_LINES) lines.push(`and ${group.length - MOST_LINES} more`);
    return { ...ranked[0], text: lines.join('\n') };
  });
});

export function TimeBar(): JSX.Element {
  const [info, city] = [main.info.value, main.city.value];
  const following = view.value.step === null;
  const moving = playing.value || (following && isGrowing(info) && !info?.settings.paused);
  const time = (step: number): string => (city && step >= 0 ? timeAt(city, step) : '––:––');
  const step = wantedStep.value;
  const absence = step < 0 ? 'no step yet' : 'loading';
  const setSpeed = (input: HTMLInputElement): void => {
    if (input.valueAsNumber > 0) stepsPerSecond.value = input.valueAsNumber;
    else input.value = String(stepsPerSecond.value);
  };
  return (
    <fieldset class="card time-bar" aria-label="Time travel" disabled={step < 0}>
      <div class="clock">
        <b>{time(shownStep.value)}</b>
        <small>{shownStep.value < 0 ? absence : `step ${fixed(shownStep.value)}`}</small>
      </div>
      <div class="transport">
        <IconButton icon="back" label="Previous step" onClick={() => seek(step - 1)} />
        <IconButton
          icon={moving ? 'hold' : 'play'}
          label={moving ? 'Hold the view' : 'Play'}
          onClick={moving ? hold : play}
        />
        <IconButton icon="on" label="Next step" onClick={() => seek(step + 1)} />
      </div>
      <div class="track">
        <Marks />
        <input
          type="range"
          aria-label="Step"
          aria-valuetext={`step ${step}, ${time(step)}`}
          min={0}
          max={lastStep.value}
          value={Math.max(0, step)}
          onInput={(event) => seek(event.currentTarget.valueAsNumber)}
        />
        <div class="ends">
          <span>{time(0)}</span>
          <span class="mark-key">
            {[...new Set(marks.value.map(({ kind }) => kind))].map((kind) => (
              <span key={kind}>
                <i class={`mark ${kind}`} /> {kind}
              </span>
            ))}
          </span>
          <span>{time(lastStep.value)}</span>
        </div>
      </div>
      <label>
        <input
          type="number"
          aria-label="Playback speed"
          min={0}
          step="any"
          defaultValue={stepsPerSecond.peek()}
          onChange={(event) => setSpeed(event.currentTarget)}
        />
        steps/s
      </label>
      <button type="button" aria-pressed={following} onClick={following ? hold : follow}>
        {isGrowing(info) ? 'Follow live' : 'Latest'}
      </button>
    </fieldset>
  );
}

function Marks(): JSX.Element {
  return (
    <div class="marks">
      {marks.value.map(({ step, kind, text }) => {
        const left = `${(100 * step) / Math.max(1, lastStep.value)}%`;
        return (
          <button
            key={`${kind} ${step}`}
            type="button"
            title={text}
            aria-label={text}
            style={{ left }}
            onClick={() => seek(step)}
          >
            <i class={`mark ${kind}`} />
          </button>
        );
      })}
    </div>
  );
}

interface IconButtonProps {
  readonly icon: keyof typeof ICONS;
  readonly label: string;
  onClick(): void;
}

function IconButton({ icon, label, onClick }: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={icon === 'play' || icon === 'hold' ? 'primary' : ''}
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
