export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --text: #1c2128; --dim: #59626d; --rule: #d9dde3;
  --link: #0b57d0; --critical: #c5221f; --warning: #955500; --ok: #1a7a3c;
  --row: table-row;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #14171c; --panel: #1e232b; --text: #e4e8ee; --dim: #9ba5b2; --rule: #363d48;
    --link: #8ab4f8; --critical: #ff8078; --warning: #f0b849; --ok: #5cc47f;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 76rem; margin: auto; padding: 1rem 1.25rem 2rem; overflow-wrap: anywhere; }
header { display: flex; flex-wrap: wrap; gap: 0 1rem; align-items: baseline; }
h1 { margin: 0; font-size: 1.4rem; }
h2 { margin: 0 0 .4rem; font-size: .95rem; }
p { margin: .4rem 0; }
small, label, header p, .scope, #paging { color: var(--dim); font-weight: normal; }
button, input, select { font: inherit; color: inherit; }
button { padding: 0; border: 0; background: none; text-align: left; cursor: pointer; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
.critical { --level: var(--critical); }
.warning { --level: var(--warning); --bar: #e5a100; }
.ok { --level: var(--ok); }
.unknown, .none { --level: var(--dim); }

#unread { margin: .75rem 0; padding: .75rem 1rem; border: 2px solid var(--critical); border-radius: 8px; }
#unread h2 { color: var(--critical); }
#unread ul { margin: 0; padding-left: 1.1rem; }
summary { cursor: pointer; color: var(--link); }

.tiles, .panels { display: grid; gap: .75rem; margin: .75rem 0; padding: 0; list-style: none; }
.tiles { grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); }
.panels { grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); }
.tiles li, .panels section { padding: .6rem .9rem; border-radius: 8px; background: var(--panel); }
.tiles b { display: block; color: var(--level); font-size: 1.5rem; line-height: 1.2; }
.panels ul { margin: 0; padding: 0; list-style: none; }
.panels li { display: grid; grid-template-columns: 3fr 6.5rem 5fr; gap: 0 .75rem; align-items: center; padding: .15rem 0; }
.panels button, #paging button { color: var(--link); text-decoration: underline; }

.gauge { display: flex; gap: .5rem; align-items: center; justify-content: space-between; color: var(--level); font-weight: 600; white-space: nowrap; }
.gauge::before {
  content: ''; flex: 0 1 calc(100% - 3rem); height: .6rem; border-radius: 3px;
  background: linear-gradient(to right, var(--bar, var(--level)) var(--full), var(--rule) var(--full));
  print-color-adjust: exact; forced-color-adjust: none;
}

form { display: flex; flex-wrap: wrap; gap: .5rem .75rem; margin: 1rem 0 .5rem; }
form div { flex: 1 1 8.5rem; min-width: 0; }
form div:first-child { flex: 2 1 16rem; }
label { display: block; font-size: .8rem; }
input, select { width: 100%; height: 2.1rem; padding: 0 .5rem; border: 1px solid var(--dim); border-radius: 6px; background: var(--page); }

table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .35rem .6rem; text-align: left; }
tr { border-bottom: 1px solid var(--rule); }
th { position: sticky; top: 0; background: var(--page); white-space: nowrap; }
th[aria-sort=ascending] button::after { content: ' ▲' / ''; font-size: .7em; }
th[aria-sort=descending] button::after { content: ' ▼' / ''; font-size: .7em; }
.full { width: 10rem; min-width: 8rem; }
.usage, .limit { text-align: right; white-space: nowrap; }
.project, .owner { overflow-wrap: break-word; }
.project { min-width: 10rem; }
.location { white-space: nowrap; }

@media screen and (max-width: 50rem) {
  :root { --row: flex; }
  main { padding: .75rem; }
  input, select { font-size: 16px; }
  .panels li { grid-template-columns: 1fr 7.5rem; padding: .25rem 0; }
  .panels li small { grid-column: 1 / -1; }
  table, thead, tbody { display: block; }
  tr:not([hidden]) { display: flex; }
  tr { flex-wrap: wrap; gap: 0 .4rem; padding: .5rem 0; }
  th, td { position: static; padding: 0; min-width: 0; }
  thead tr { gap: 0 1rem; }
  th.full, .project { width: auto; min-width: 0; }
  th button { min-height: 2rem; }
  td.quota { order: -1; width: 100%; font-weight: 600; }
  td.full { margin-right: auto; width: 8.5rem; }
  td.limit::before { content: 'of '; }
  td.project { order: 2; }
  td.location, td.owner { order: 3; }
  td.project, td.location, td.owner { color: var(--dim); overflow-wrap: anywhere; }
  td.location::before, td.owner::before { content: '· '; }
  tbody tr::after { content: ''; order: 1; width: 100%; }
}
@media print { form, #paging button { display: none; } }
`;
