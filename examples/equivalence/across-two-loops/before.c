/* The bias is computed before both loops. */
int f(int rows, int columns, int gain, int offset)
{
    int bias = gain * offset;
    int sum = 0;
    for (int i = 0; i < rows; i++)
        sum += i ^ gain;
    for (int j = 0; j < columns; j++)
        sum = 3 * sum + j;
    return sum + bias;
}
