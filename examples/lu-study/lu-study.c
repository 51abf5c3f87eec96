// Decomposes a 4x4 matrix into L and U, solves one linear system with them, and inverts the matrix. The solver is
// called from two functions. By default each has it inlined; with -DSOLVER_MODULES each has a private module for it;
// with -DSHARED_SOLVER and --interface wishbone both call one accelerator.
//
// `study` works on the host's arrays: build it with --top study. `main` keeps them inside the design, and checks itself.

#define N 4

#ifdef SHARED_SOLVER
#define SOLVER __attribute__((hwcall))
#elif defined SOLVER_MODULES
#define SOLVER static __attribute__((noinline))
#else
#define SOLVER static inline __attribute__((always_inline))
#endif

enum status { OK, SINGULAR, WRONG };

// Doolittle's method, in place: U lies on and above the diagonal, and L, whose diagonal is all ones, below it.
static enum status decompose(float *a, int n)
{
    for (int row = 0; row < n; row++) {
        for (int column = 0; column < n; column++) {
            int terms = row < column ? row : column;
            float rest = a[row * n + column];
            for (int k = 0; k < terms; k++)
                rest -= a[row * n + k] * a[k * n + column];
            a[row * n + column] = column < row ? rest / a[column * n + column] : rest;
        }
        if (a[row * n + row] == 0.0f)
            return SINGULAR;
    }
    return OK;
}

// Solves L U x = b, by substituting forward and then back.
SOLVER enum status solve(const float *lu, const float *b, float *x, int n)
{
    for (int row = 0; row < n; row++) {
        float rest = b[row];
        for (int k = 0; k < row; k++)
            rest -= lu[row * n + k] * x[k];
        x[row] = rest;
    }
    for (int row = n - 1; row >= 0; row--) {
        float rest = x[row];
        for (int k = row + 1; k < n; k++)
            rest -= lu[row * n + k] * x[k];
        if (lu[row * n + row] == 0.0f)
            return SINGULAR;
        x[row] = rest / lu[row * n + row];
    }
    return OK;
}

// Each column of the inverse is the solution for that column of the identity.
__attribute__((noinline)) static enum status invert(const float *lu, float *inverse)
{
    float identity[N][N] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    float solution[N];
    for (int column = 0; column < N; column++) {
        if (solve(lu, identity[column], solution, N) != OK)
            return SINGULAR;
        for (int row = 0; row < N; row++)
            inverse[row * N + column] = solution[row];
    }
    return OK;
}

enum status study(float a[N * N], float inverse[N * N], const float b[N], float x[N])
{
    if (decompose(a, N) != OK || solve(a, b, x, N) != OK)
        return SINGULAR;
    return invert(a, inverse);
}

// The inputs are volatile, lest the compiler do the work.
static volatile float given_a[N][N] = {{7, 2, -1, 3}, {1, 9, 4, -2}, {-3, 1, 8, 2}, {2, -4, 1, 6}};
static volatile float given_b[N] = {20, 23, 31, 21};

static unsigned mixed(unsigned checksum, float number)
{
    union { float number; unsigned bits; } pun = {number};
    return checksum * 33 + pun.bits;
}

int main(void)
{
    static float a[N * N], b[N], x[N], inverse[N * N];
    for (int row = 0; row < N; row++) {
        b[row] = given_b[row];
        for (int column = 0; column < N; column++)
            a[row * N + column] = given_a[row][column];
    }
    if (study(a, inverse, b, x) != OK)
        return SINGULAR;

    // The checksum is of the bits that gcc computes.
    unsigned checksum = 0;
    for (int row = 0; row < N; row++) {
        checksum = mixed(checksum, x[row]);
        for (int column = 0; column < N; column++)
            checksum = mixed(checksum, inverse[row * N + column]);
    }
    return checksum == 0x8130957bu ? OK : WRONG;
}
