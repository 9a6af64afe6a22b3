import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Settings } from '../../../../shared/scenario/settings.ts';
import { option } from '../option.tsx';
import { glossary, meta } from '../state/glossary.ts';

type Name = keyof Settings;

function choicesFor(name: Name): readonly string[] | undefined {
  if (name === 'controller') return meta.value?.controllers ?? [];
  if (name === 'drivers') return meta.value?.drivers ?? [];
  if (name === 'pricer') return meta.value?.pricers ?? [];
  const definition = glossary.value?.[name];
  return definition?.type === 'boolean' ? ['true', 'false'] : definition?.enum;
}

function isList(name: Name): boolean {
  return glossary.value?.[name].traits.includes('list') ?? false;
}

/** The value that a `SettingInput` holds. The server checks it, and says what is wrong. */
export function parseSetting(name: Name, text: string): Settings[Name] {
  if (glossary.value?.[name].type === 'boolean') return text === 'true';
  if (choicesFor(name)) return text;
  if (text.trim() === '') return null;
  return isList(name) ? text.split(',').map((id) => id.trim()) : Number(text);
}

/** A form field for one setting. It keeps what is typed while the run goes on. */
export function SettingInput({
  name,
  label,
  initial,
}: {
  name: Name;
  label: string;
  initial: Settings[Name];
}): JSX.Element {
  const [text, setText] = useState(String(initial ?? ''));
  const choices = choicesFor(name);
  if (isList(name))
    return <input name={name} aria-label={label} defaultValue={text} placeholder="zone ids, with commas" />;
  if (!choices) return <input type="number" step="any" name={name} aria-label={label} defaultValue={text} />;
  return (
    <select name={name} aria-label={label} value={text} onChange={(event) => setText(event.currentTarget.value)}>
      {[...new Set([...choices, text])].map((choice) => option(choice, choice))}
    </select>
  );
}
