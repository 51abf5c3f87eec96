// Drives one unit of the Verilated `units`, and compares each result with the host's. Prints the number of cases, of
// wrong results and of cycles, and then the first wrong results.
// Usage: campaign COUNT SEED OPERAND_WIDTH RESULT_WIDTH UNIT LATENCY OPERATOR...   (a LATENCY of -1 waits for done)
#include <cinttypes>
#include <deque>
#include <vector>

#include "Vunits.h"
#include "cases.h"

static const int PATIENCE = 1000;

int main(int count, char **arguments)
{
    const long cases = atol(arguments[1]);
    Random random{strtoull(arguments[2], nullptr, 10)};
    const int unit = atoi(arguments[5]), latency = atoi(arguments[6]);
    std::vector<Generator> generators;
    for (int position = 7; position < count; position++)
        generators.push_back(generator_for(arguments[position], atoi(arguments[3]), atoi(arguments[4])));

    Vunits units;
    units.unit = unit;
    units.eval();
    long checked = 0, wrong = 0, cycles = 0;
    auto tick = [&] {
        for (int level = 1; level >= 0; level--) {
            units.clocks = level << unit;
            units.eval();
        }
        cycles++;
    };

    std::deque<Case> pending;
    std::string faults;
    while (checked < cases) {
        units.operation = random.between(0, generators.size() - 1);
        pending.push_back(generators[units.operation](random));
        units.a = pending.back().a;
        units.b = pending.back().b;
        units.go = 1;
        tick();
        units.go = 0;
        units.a = ~units.a;
        units.b = ~units.b;
        if (latency < 0) {
            int waited = 0;
            do tick(); while (!units.done && ++waited < PATIENCE);
        }
        if (int(pending.size()) <= latency) continue;

        const Case oldest = pending.front();
        pending.pop_front();
        checked++;
        if ((units.result == oldest.result && (latency >= 0 || units.done)) || ++wrong > 5) continue;
        char line[120];
        snprintf(line, sizeof line, "%" PRIx64 ", %" PRIx64 " gave %" PRIx64 ", not %" PRIx64 "\n", oldest.a, oldest.b,
                 uint64_t(units.result), oldest.result);
        faults += line;
    }
    printf("%ld %ld %ld\n%s", checked, wrong, cycles, faults.c_str());
}
