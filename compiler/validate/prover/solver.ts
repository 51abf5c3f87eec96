/** The one place that knows Z3. Budgets count its work, not seconds, so answers do not depend on the machine's load. */
import type { init, Z3_context, Z3_solver } from 'z3-solver';
import { obtain } from '../../support/collections.js';

export type Answer = 'sat' | 'unsat' | 'unknown';

/** Z3 takes a while to load, and many proofs never need it. The first that does throws this, and starts again. */
class SolverNeeded extends Error {}

interface Session {
  readonly api: Awaited<ReturnType<typeof init>>['Z3'];
  readonly context: Z3_context;
  /** The library's own check runs on a thread; this one runs here, and leaves none behind. */
  readonly check: (context: Z3_context, solver: Z3_solver) => number;
}

let loaded: Session | undefined;
let loading: Promise<Session> | undefined;

/** Unrolled and inlined code asks the same question about many values. */
const answers = new Map<string, Answer>();

export async function withSolver<T>(work: () => T): Promise<T> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SolverNeeded)) throw error;
    loaded = await (loading ??= load());
    return work();
  }
}

async function load(): Promise<Session> {
  const z3 = await (await import('z3-solver')).init({ printErr: () => undefined });
  const module = z3.em as { _Z3_solver_check: Session['check'] };
  return { api: z3.Z3, context: z3.Z3.mk_context_rc(z3.Z3.mk_config()), check: module._Z3_solver_check };
}

/** Whether the assertions of an SMT-LIB script can all hold. Only within `withSolver`. */
export function satisfiable(script: string, budget: number): Answer {
  return obtain(answers, `${budget}\n${script}`, () => solve(script, budget).answer);
}

/** The same, with the model as SMT-LIB text where there is one and it is wanted. */
export function solve(script: string, budget: number, wantModel = false): { answer: Answer; model?: string } {
  if (!loaded) throw new SolverNeeded();
  const { api, context, check } = loaded;
  const solver = api.mk_solver(context);
  api.solver_inc_ref(context, solver);
  try {
    const parameters = api.mk_params(context);
    api.params_inc_ref(context, parameters);
    api.params_set_uint(context, parameters, api.mk_string_symbol(context, 'rlimit'), budget);
    api.solver_set_params(context, solver, parameters);
    api.params_dec_ref(context, parameters);
    api.solver_from_string(context, solver, script);
    const fault = api.get_error_code(context);
    if (fault) throw new Error(`Z3 refused a query: ${api.get_error_msg(context, fault)}`);
    const verdict = check(context, solver);
    if (verdict !== 1) return { answer: verdict === -1 ? 'unsat' : 'unknown' };
    return {
      answer: 'sat',
      model: wantModel ? api.model_to_string(context, api.solver_get_model(context, solver)) : undefined,
    };
  } finally {
    api.solver_dec_ref(context, solver);
  }
}
