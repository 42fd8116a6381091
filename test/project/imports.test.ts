import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { expect, it } from 'vitest';
import { repositoryRoot } from '../support/function-process.js';

const source = join(repositoryRoot, 'functions');
const files = readdirSync(source, { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({
    from: path.replaceAll(sep, '/'),
    text: readFileSync(join(source, path), 'utf8'),
  }));

/** Every import in `functions/`, with relative paths resolved. */
const imports = files.flatMap(({ from, text }) =>
  [...text.matchAll(/(?:from |import |import\(\s*)'([^']+)'/g)].map(([, to]) => ({
    from,
    to: to.startsWith('.') ? posix.join(posix.dirname(from), to) : to,
    isOurs: to.startsWith('.'),
  })),
);
const ours = imports.filter(({ isOurs }) => isOurs);

/** A folder may import only those after it. The demo's child process loads the function. */
const ORDER =
  'cli exporter index trigger features inventory analysis run google config quota sandbox'.split(
    ' ',
  );
const layerOf = (path) => path.replace(/[./].*/, '');

it('has only the folders of the order', () => {
  expect([...new Set(files.map(({ from }) => layerOf(from)))].sort()).toEqual(ORDER.toSorted());
});

it('imports only down the order', () => {
  const rank = (path) => ORDER.indexOf(layerOf(path));
  expect(ours.filter(({ from, to }) => rank(to) < rank(from))).toEqual([]);
});

it('has no cycle between the folders of features', () => {
  const featureOf = (path) => /^features\/([^/]+)\//.exec(path)?.[1];
  const uses = (feature) =>
    ours
      .filter(({ from, to }) => featureOf(from) === feature && featureOf(to) !== feature)
      .flatMap(({ to }) => featureOf(to) ?? []);
  const cyclesFrom = (path) =>
    uses(path.at(-1)).flatMap((next) =>
      path.includes(next) ? [[...path, next]] : cyclesFrom([...path, next]),
    );
  const features = new Set(files.flatMap(({ from }) => featureOf(from) ?? []));
  expect(features.size).toBeGreaterThan(1);
  expect([...features].flatMap((feature) => cyclesFrom([feature]))).toEqual([]);
});

const GOOGLE = /^(google-|@grpc\/|@google-cloud\/(?!functions-framework))/;

it.each([
  ['the model imports nothing but itself', /^(?!quota\/)/, /^(?!quota\/)/],
  ["only adapters and the sandbox know Google's clients", GOOGLE, /^(google|sandbox)\//],
  [
    'only entry points choose the adapters',
    /^google\/(?!(apis|error|operations)\.js)/,
    /^(google\/|cli\/|index\.ts)/,
  ],
  ['only the demo starts the sandbox', /^sandbox\//, /^(sandbox|cli\/commands\/demo)\//],
])('%s', (_, imported, mayImport) => {
  const uses = imports.filter(({ to }) => imported.test(to));
  expect(uses.length).toBeGreaterThan(0);
  expect(uses.filter(({ from }) => !mayImport.test(from))).toEqual([]);
});

it('leaves the process and its streams to the entry points', () => {
  const printing = files.filter(({ text }) =>
    /\b(process\.(std|exit)|console\.(log|error))/.test(text),
  );
  expect(printing.map(({ from }) => from).sort()).toEqual([
    'cli/commands/demo/function-server.ts',
    'cli/main.ts',
    'index.ts',
    'sandbox/main.ts',
  ]);
});
