import { effect, signal } from '@preact/signals';

export const COLOURING_NAMES = ['imbalance', 'demand', 'unserved', 'wait', 'idle', 'empty', 'loaded', 'value'] as const;
export const PANEL_NAMES = ['trends', 'measures', 'why', 'act'] as const;
export const LAYER_NAMES = ['avs', 'hvs', 'flows'] as const;
const KINDS = ['zone', 'vehicle', 'request'] as const;

export interface Selection {
  readonly kind: (typeof KINDS)[number];
  readonly id: string;
  /** Whether it belongs to the compared run. */
  readonly compared: boolean;
}

/** What is on screen. All of it is in the URL. */
export interface View {
  readonly run: string | null;
  /** Null follows the latest step. */
  readonly step: number | null;
  readonly compare: string | null;
  readonly colour: (typeof COLOURING_NAMES)[number];
  /** `step`, `hour`, `all`, or two steps such as `30-90`. */
  readonly period: string;
  /** How two runs' charts and measures are set against each other. */
  readonly charts: 'difference' | 'both';
  readonly since: 'fork' | 'start';
  readonly panel: (typeof PANEL_NAMES)[number];
  readonly hidden: readonly (typeof LAYER_NAMES)[number][];
  readonly selection: Selection | null;
}

/** Browsers refuse a page that rewrites its address too often. */
const ADDRESS_DELAY_MS = 350;

export const view = signal(viewOf(new URLSearchParams(location.search)));

export function show(changes: Partial<View>): void {
  view.value = { ...view.peek(), ...changes };
}

export function select(selection: Selection): void {
  show({ selection, panel: 'why' });
}

function viewOf(query: URLSearchParams): View {
  const kind = KINDS.find((each) => query.get(each));
  return {
    run: query.get('run'),
    step: /^\d+$/.test(query.get('step') ?? '') ? Number(query.get('step')) : null,
    compare: query.get('compare'),
    colour: COLOURING_NAMES.find((name) => name === query.get('colour')) ?? 'imbalance',
    period: /^(step|all|\d+-\d+)$/.exec(query.get('period') ?? '')?.[0] ?? 'hour',
    charts: query.get('charts') === 'both' ? 'both' : 'difference',
    since: query.get('since') === 'start' ? 'start' : 'fork',
    panel: PANEL_NAMES.find((name) => name === query.get('panel')) ?? (kind ? 'why' : 'trends'),
    hidden: LAYER_NAMES.filter((name) =>
      name === 'flows' ? query.get('show') !== name : query.getAll('hide').includes(name),
    ),
    selection: kind ? { kind, id: query.get(kind) ?? '', compared: query.get('in') === 'compared' } : null,
  };
}

function queryOf({ hidden, selection, ...plain }: View): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(plain)) if (value !== null) query.set(name, String(value));
  for (const layer of hidden) if (layer !== 'flows') query.append('hide', layer);
  if (!hidden.includes('flows')) query.set('show', 'flows');
  if (selection) query.set(selection.kind, selection.id);
  if (selection?.compared) query.set('in', 'compared');
  return `?${query}`;
}

let due: string | null = null;
effect(() => {
  if (due === null) {
    setTimeout(() => {
      history.replaceState(null, '', due);
      due = null;
    }, ADDRESS_DELAY_MS);
  }
  due = queryOf(view.value);
});
