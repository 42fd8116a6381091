import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const folder = fileURLToPath(new URL('../../functions/sandbox/', import.meta.url));

test('the sandbox imports nothing from the product', () => {
  const imported = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) =>
      [...readFileSync(folder + file, 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']*)'/g)].map(
        ([, path]) => join(folder, dirname(file), path),
      ),
    );
  expect(imported).toContain(join(folder, 'estate.js'));
  expect(imported.filter((path) => !path.startsWith(folder))).toEqual([]);
});
