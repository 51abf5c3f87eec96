/* Its own branch must be turned, by the one value that the product allows. */
int f(int a, int b)
{
    if (b * 48271 == 1234567)
        return a + b + b;
    return a + b;
}
