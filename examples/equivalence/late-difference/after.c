/* It goes wrong only after a long loop, so a short run tells nothing. */
int f(int a, int b)
{
    int count = 0;
    while (count < 50000)
        count++;
    return count == 50000 ? a + a : a + b;
}
