/** The one place that knows Z3. Budgets count its work, not seconds, so answers do not depend on the machine's load. */
import type { init, Z3_context, Z3_solver } from 'z3-solver';
import { obtain } from '../../support/collections.js';

export type Answer = 'sat' | 'unsat' | 'unknown';

/** Z3 takes a while to load, and many proofs never need it. The first that does throws this, and starts again. */
class SolverNeeded extends Error {}

interface Instance {
  readonly api: Awaited<ReturnType<typeof init>>['Z3'];
  /** The library's own check runs on a thread; this one runs here, and leaves none behind. */
  readonly check: (context: Z3_context, solver: Z3_solver) => number;
}

let loaded: Instance | undefined;
let loading: Promise<Instance> | undefined;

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

async function load(): Promise<Instance> {
  const z3 = await (await import('z3-solver')).init({ printErr: () => undefined });
  // Solving equations under their contexts takes most of the time of a query, and decides none.
  z3.Z3.global_param_set('tactic.solve_eqs.context_solve', 'false');
  const module = z3.em as { _Z3_solver_check: Instance['check'] };
  return { api: z3.Z3, check: module._Z3_solver_check };
}

/** Whether the assertions of an SMT-LIB script can all hold. Only within `withSolver`. */
export function satisfiable(script: string, budget: number): Answer {
  return obtain(answers, `${budget}\n${script}`, () => solve(script, budget).answer);
}

/** The same, with the values of the bit-vector constants where there is a model and it is wanted. */
export function solve(
  script: string,
  budget: number,
  wantModel = false,
): { answer: Answer; model?: Map<string, bigint> } {
  if (!loaded) throw new SolverNeeded();
  const { api, check } = loaded;
  // A context costs a millisecond. One that has held a large query stays slow, and its answers depend on its past.
  const config = api.mk_config();
  const context = api.mk_context_rc(config);
  api.del_config(config);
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
    return { answer: 'sat', model: wantModel ? numeralsOf(solver, context, loaded) : undefined };
  } finally {
    api.solver_dec_ref(context, solver);
    api.del_context(context);
  }
}

/** Z3's own printing of a model takes far longer than most queries. */
function numeralsOf(solver: Z3_solver, context: Z3_context, { api }: Instance): Map<string, bigint> {
  const model = api.solver_get_model(context, solver);
  api.model_inc_ref(context, model);
  const values = new Map<string, bigint>();
  for (let position = api.model_get_num_consts(context, model) - 1; position >= 0; position--) {
    const declaration = api.model_get_const_decl(context, model, position);
    const name = api.get_symbol_string(context, api.get_decl_name(context, declaration));
    const value = api.model_get_const_interp(context, model, declaration);
    if (value && api.is_numeral_ast(context, value)) values.set(name, BigInt(api.get_numeral_string(context, value)));
  }
  api.model_dec_ref(context, model);
  return values;
}
