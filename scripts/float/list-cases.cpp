// Prints cases in hexadecimal, one a line: the position of the operator, a, b and the host's result.
// Usage: list-cases COUNT SEED OPERAND_WIDTH RESULT_WIDTH OPERATOR...
#include <cinttypes>

#include "cases.h"

int main(int count, char **arguments)
{
    Random random{strtoull(arguments[2], nullptr, 10)};
    for (int left = atoi(arguments[1]); left > 0; left--) {
        const int operation = random.between(0, count - 6);
        const Case next = generator_for(arguments[5 + operation], atoi(arguments[3]), atoi(arguments[4]))(random);
        printf("%x %" PRIx64 " %" PRIx64 " %" PRIx64 "\n", operation, next.a, next.b, next.result);
    }
}
