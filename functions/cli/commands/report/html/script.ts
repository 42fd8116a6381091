export const ROWS_AT_A_TIME = 200;

/** Sorts and filters the rows that the page came with. It moves elements, and makes no HTML. */
export const SCRIPT = `
const body = document.querySelector('#quotas tbody');
const headers = [...document.querySelectorAll('#quotas th')];
const form = document.querySelector('form');
const [status, more] = document.querySelector('#paging').children;
const columnOf = (name) => headers.findIndex((header) => header.className === name);
const chosen = (id) => document.getElementById(id)?.value ?? '';
const byText = new Intl.Collator('en', { numeric: true }).compare;

// A value is text, a number, or null for an unknown number.
const fullestFirst = [...body.rows].map((element) => {
  const values = [...element.cells].map((cell) => {
    const number = cell.getAttribute('data-number');
    return number === null ? cell.textContent : number === '' ? null : Number(number);
  });
  const text = values.filter((value) => typeof value === 'string').join(' ').toLowerCase();
  return { element, values, text };
});
let sorted = fullestFirst;
let limit = ${ROWS_AT_A_TIME};

function show() {
  const words = chosen('search').toLowerCase().split(/\\s+/);
  const level = chosen('level');
  const exact = ['owner', 'project'].filter(chosen).map((name) => [columnOf(name), chosen(name)]);
  const isAtLevel = (ratio) => !level || (level === 'unknown' ? ratio === null : ratio >= level);
  const matching = sorted.filter(
    ({ values, text }) =>
      isAtLevel(values[0]) &&
      exact.every(([column, value]) => values[column] === value) &&
      words.every((word) => text.includes(word)),
  );
  const shown = matching.slice(0, limit).map(({ element }) => element);
  for (const element of shown) element.hidden = false;
  body.replaceChildren();
  for (const element of shown) body.append(element);

  const text = ({ length }) => length.toLocaleString('en-US');
  const parts = [text(matching) + ' of ' + text(sorted) + ' quotas match.'];
  if (shown.length < matching.length) parts.push('The first ' + text(shown) + ' are shown.');
  status.textContent = parts.join(' ');
  more.hidden = shown.length === matching.length;
}

function showFromStart() {
  limit = ${ROWS_AT_A_TIME};
  show();
}

function sortBy(header, column) {
  const isText = typeof fullestFirst[0].values[column] === 'string';
  const isAscending = header.ariaSort ? header.ariaSort === 'descending' : isText;
  for (const other of headers) other.removeAttribute('aria-sort');
  header.setAttribute('aria-sort', isAscending ? 'ascending' : 'descending');
  sorted = [...fullestFirst].sort(({ values: { [column]: a } }, { values: { [column]: b } }) => {
    if (a === b) return 0;
    if (a === null || b === null) return a === null ? 1 : -1;
    return (isText ? byText(a, b) : a - b) * (isAscending ? 1 : -1);
  });
  showFromStart();
}

headers.forEach((header, column) => header.addEventListener('click', () => sortBy(header, column)));
form.addEventListener('input', showFromStart);
form.addEventListener('submit', (event) => event.preventDefault());
more.addEventListener('click', () => {
  const seen = limit;
  limit *= 4;
  show();
  // The keyboard carries on at the first new row.
  body.rows[seen].tabIndex = -1;
  body.rows[seen].focus();
});
for (const button of document.querySelectorAll('[data-filter]')) {
  button.addEventListener('click', () => {
    const select = document.getElementById(button.dataset.filter);
    form.reset();
    select.value = button.value;
    select.focus();
    showFromStart();
  });
}
show();
`;
