/** HTML or SVG that is safe to insert as it is. Everything else is text. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

/** Safe between tags and in a quoted attribute. Characters that XML forbids are replaced. */
export function escapeHtml(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** A template whose values are escaped unless they are markup. Lists are joined; false and null leave nothing. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join('');
  return content === false || content === null || content === undefined ? '' : escapeHtml(String(content));
}

/** The first `textColumns` columns are aligned left, and the others, which hold numbers, right. */
export function htmlTable(head: readonly Content[], rows: readonly (readonly Content[])[], textColumns = 1): Markup {
  const kind = (column: number): string => (column < textColumns ? 'text' : 'number');
  const header = head.map((cell, column) => html`<th scope="col" class="${kind(column)}">${cell}</th>`);
  const body = rows.map((row) => html`<tr>${row.map((cell, at) => html`<td class="${kind(at)}">${cell}</td>`)}</tr>\n`);
  return html`<div class="scroll"><table><thead><tr>${header}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}
