/** The worker's entry where hwcc runs as TypeScript, in a checkout: a new thread does not inherit the loader. */
import { register } from 'tsx/esm/api';

register();
await import('./worker.ts');
