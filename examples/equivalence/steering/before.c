/* Exploring this program's paths alone never meets the difference. */
int f(int a, int b)
{
    int sum = 0;
    if (a == 77)
        sum = b;
    else
        sum = b + a - 77;
    return sum + 77;
}
