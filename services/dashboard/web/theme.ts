import { computed, effect, signal } from '@preact/signals';
import { DARK, LIGHT } from '../../../shared/look/palette.ts';

const system = matchMedia('(prefers-color-scheme: dark)');
const systemIsDark = signal(system.matches);
system.addEventListener('change', () => {
  systemIsDark.value = system.matches;
});
const chosen = signal(localStorage.getItem('theme'));

export const isDark = computed(() => (chosen.value ? chosen.value === 'dark' : systemIsDark.value));
export const palette = computed(() => (isDark.value ? DARK : LIGHT));

export function switchTheme(): void {
  chosen.value = isDark.value ? 'light' : 'dark';
  localStorage.setItem('theme', chosen.value);
}

effect(() => {
  const { style } = document.documentElement;
  style.colorScheme = isDark.value ? 'dark' : 'light';
  for (const [name, colour] of Object.entries(palette.value)) {
    if (typeof colour === 'string') style.setProperty(`--${name}`, colour);
  }
});
