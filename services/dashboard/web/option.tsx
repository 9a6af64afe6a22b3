import type { JSX } from 'preact';

/** One of a list of choices in a `<select>`. */
export function option(value: string | number, text: string): JSX.Element {
  return (
    <option key={value} value={value}>
      {text}
    </option>
  );
}
