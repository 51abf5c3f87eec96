import { expect, test } from 'vitest';
import { Identifiers } from '../../compiler/backend/identifiers.js';

test.each([
  ['a$b', 'a$b'],
  ['$a', '_a'],
  ['wire', 'wire_'],
  ['PATHPULSE$', 'PATHPULSE_'],
  ['PATHPULSE$a$b', 'PATHPULSE_a$b'],
])('the port for %s is %s', (name, port) => {
  expect(new Identifiers().exact(name)).toBe(port);
});
