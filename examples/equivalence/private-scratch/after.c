/* It also leaves a value in memory that no caller can see. */
static int scratch[16];

int f(int a, int b)
{
    scratch[a & 15] = a + a;
    return b + a;
}
