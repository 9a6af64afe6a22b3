import { computed } from '@preact/signals';
import type { SettingFacts } from '../../../../shared/scenario/setting.ts';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import type { Meta } from '../../api.ts';
import { latest } from './latest.ts';
import { request } from './server.ts';

/** A setting, with the parts of its JSON Schema that the page reads. */
interface Definition extends SettingFacts {
  readonly description: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
}

const loaded = latest(
  () => true,
  () =>
    Promise.all([
      request<Meta>('api/meta'),
      request<{ settings: Record<keyof Settings, Definition> }>('glossary.json'),
    ]),
);

export const meta = computed(() => loaded.result.value?.answer[0]);
export const glossary = computed(() => loaded.result.value?.answer[1].settings);
