/* The bias has moved below both loops. */
int f(int rows, int columns, int gain, int offset)
{
    int total = 0;
    for (int row = 0; row < rows; row++)
        total += row ^ gain;
    for (int column = 0; column < columns; column++)
        total = 3 * total + column;
    return offset * gain + total;
}
