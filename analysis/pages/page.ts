import { type Content, html, Markup } from './html.ts';

const STYLE = new Markup(`
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #59636e; --rule: #d8dee4; --alert: #b84a00 }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14181d; --ink: #e6eaee; --faint: #a0aab5; --rule: #343c46; --alert: #ff9a57 }
}
body { margin: 0 auto; padding: 1rem 1.25rem 4rem; max-width: 68rem; background: var(--paper); color: var(--ink);
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word }
h2 { margin-top: 2.5rem }
p, figcaption { max-width: 50rem }
figure { margin: 1rem 0 }
figure svg { max-width: 100%; min-width: 40rem; height: auto }
figcaption, small { color: var(--faint); font-size: 0.875rem }
summary { cursor: pointer; margin-top: 1rem }
.alert { border-left: 4px solid var(--alert); padding-left: 0.75rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.35rem 0.6rem; border-bottom: 1px solid var(--rule); vertical-align: top; text-align: left }
.number { text-align: right }
td.number { white-space: nowrap }
td small { display: block; font-size: 0.75rem }
`);

/** A whole page, light or dark as the reader prefers. Its policy forbids scripts and any use of the network. */
export function page(title: string, body: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text;
}

export function captioned(svg: Markup, caption: Content): Markup {
  return html`<figure><div class="scroll">${svg}</div><figcaption>${caption}</figcaption></figure>\n`;
}
