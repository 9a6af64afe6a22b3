import { computed } from '@preact/signals';
import type { TripRow } from '../../../../shared/store/tables.ts';
import type { VehicleDetails, ZoneDetails } from '../../api.ts';
import { latest } from './latest.ts';
import { pathOf, request } from './server.ts';
import { main, other } from './sides.ts';
import { view } from './view.ts';

export type Details =
  | { readonly kind: 'zone'; readonly body: ZoneDetails }
  | { readonly kind: 'vehicle'; readonly body: VehicleDetails }
  | { readonly kind: 'request'; readonly body: TripRow };

export const selectedSide = computed(() => (view.value.selection?.compared && other.info.value ? other : main));

const subject = computed(() => {
  const { selection } = view.value;
  return selection && JSON.stringify([selectedSide.value.info.value?.run, selection.kind, selection.id]);
});

const loaded = latest(
  () => {
    const { selection } = view.value;
    const { info, city, frame } = selectedSide.value;
    if (!selection || !info.value || !city.value || !frame.value) return null;
    const { kind, id } = selection;
    const { run, steps } = info.value;
    if (kind !== 'zone') return { subject: subject.value, kind, path: pathOf(run, `${kind}s`, id), steps };
    const number = city.value.zones.findIndex((zone) => zone.id === id);
    const path = pathOf(run, 'steps', frame.value.step, 'zones', number);
    return number < 0 ? null : { subject: subject.value, kind, path };
  },
  async ({ kind, path }) => ({ kind, body: await request(path) }) as Details,
);

/** The history of what is selected. */
export const details = computed(() => {
  const result = loaded.result.value;
  return result?.question.subject === subject.value ? result.answer : undefined;
});
export const detailsError = loaded.error;
