/* A matrix times a vector. Each sum waits for the adder; by columns, the sums of all rows take turns in it. */
#define ROWS 48
#define COLUMNS 64

float matrix[ROWS][COLUMNS], vector[COLUMNS], product[ROWS];

int main(void) {
  for (int j = 0; j < COLUMNS; j++) vector[j] = j - 20;
  for (int i = 0; i < ROWS; i++)
    for (int j = 0; j < COLUMNS; j++) matrix[i][j] = (i ^ j) & 15;

  for (int step = 0; step < 4; step++) {
    for (int i = 0; i < ROWS; i++) {
      float sum = 0;
      for (int j = 0; j < COLUMNS; j++) sum += matrix[i][j] * vector[j];
      product[i] = sum;
    }
    vector[step] = product[step + 7] * 0.25f;
  }
  return product[ROWS - 1] != 264395.0f;
}
