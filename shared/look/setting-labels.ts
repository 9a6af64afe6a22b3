import { valueInWords } from '../scenario/setting.ts';
import { SETTINGS, type Settings } from '../scenario/settings.ts';

/** Such as "Share of AVs 40%, controller greedy". */
export function inWords(settings: Partial<Settings>): string {
  return (Object.keys(settings) as (keyof Settings)[])
    .map((key) => `${SETTINGS[key].label} ${valueInWords(SETTINGS[key], settings[key])}`)
    .map((phrase, at) => (at === 0 || phrase.startsWith('AV') ? phrase : phrase[0].toLowerCase() + phrase.slice(1)))
    .join(', ');
}
