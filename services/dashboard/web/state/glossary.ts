import { computed } from '@preact/signals';
import type { Measures } from '../../../../shared/protocol/measures.ts';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import type { Meta } from '../../api.ts';
import { latest } from './latest.ts';
import { request } from './server.ts';

/** The parts of a JSON Schema that the page reads. */
export interface Definition {
  readonly description: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
}

interface Glossary {
  readonly settings: Record<keyof Settings, Definition>;
  readonly measures: Record<keyof Measures, Definition>;
}

const loaded = latest(
  () => true,
  () => Promise.all([request<Meta>('api/meta'), request<Glossary>('glossary.json')]),
);

export const meta = computed(() => loaded.result.value?.answer[0]);
export const glossary = computed(() => loaded.result.value?.answer[1]);
