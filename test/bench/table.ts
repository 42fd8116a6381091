export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
export const count = (number) => Math.round(number).toLocaleString('en-US');

export function printHeader(...titles) {
  console.log();
  printRow(...titles);
  printRow(...titles.map((_, column) => (column === 0 ? '---' : '--:')));
}
