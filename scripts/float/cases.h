// Seeded operands for the floating-point operators, with the results that the host's own arithmetic gives. Uniform
// bits would almost never meet a tie, a cancellation or an end of the range, so most operands are aimed at those.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <string>

struct Case {
    uint64_t a, b, result;
};

// SplitMix64.
struct Random {
    uint64_t state;

    uint64_t bits()
    {
        uint64_t z = state += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }
    int between(int least, int most) { return least + int((bits() >> 32) * (most - least + 1) >> 32); }
    bool one_in(int n) { return between(1, n) == 1; }

    // Runs of ones and of zeros make long carries, exact results and ties.
    uint64_t pattern(int width)
    {
        const uint64_t all = ~0ull >> (64 - width);
        auto low = [&] { return all >> between(0, width - 1); };
        switch (between(0, 9)) {
        case 0: return one_in(2) ? 0 : all;
        case 1: return low() ^ low();
        case 2: return all ^ low() ^ low() ^ between(0, 1);
        case 3: return 1ull << between(0, width - 1) | 1ull << between(0, width - 1);
        case 4: return bits() & low();
        case 5: case 6: return bits() & all & ~low();
        case 7: return (bits() & all) | low();
        default: return bits() & all;
        }
    }
};

template <typename Float> struct Format {
    static constexpr int WIDTH = 8 * sizeof(Float), FRACTION = std::numeric_limits<Float>::digits - 1;
    static constexpr int BIAS = std::numeric_limits<Float>::max_exponent - 1, TOP = 2 * BIAS + 1;

    static Float value(uint64_t bits)
    {
        Float number;
        memcpy(&number, &bits, sizeof number);
        return number;
    }

    // The host's NaNs vary; the operators have one.
    static uint64_t bits(Float number)
    {
        uint64_t bits = 0;
        memcpy(&bits, &number, sizeof number);
        return std::isnan(number) ? uint64_t(2 * TOP + 1) << (FRACTION - 1) : bits;
    }

    static int field(uint64_t bits) { return bits >> FRACTION & TOP; }

    static uint64_t with_field(Random &random, int field)
    {
        const uint64_t sign = random.between(0, 1), clamped = field < 0 ? 0 : field > TOP ? TOP : field;
        return sign << (WIDTH - 1) | clamped << FRACTION | random.pattern(FRACTION);
    }

    static uint64_t any(Random &random)
    {
        switch (random.between(0, 15)) {
        case 0: return with_field(random, random.one_in(2) ? 0 : TOP) >> FRACTION << FRACTION;
        case 1: case 2: return with_field(random, random.between(-2, 2));
        case 3: return with_field(random, random.between(0, FRACTION + 3));
        case 4: return with_field(random, TOP - random.between(0, 2));
        case 5: case 6: return with_field(random, BIAS + random.between(-FRACTION, FRACTION));
        case 7: case 8: case 9: case 10: return with_field(random, random.between(0, TOP));
        default: return random.bits() >> (64 - WIDTH);
        }
    }

    // Within a few units in the last place, with either sign.
    static uint64_t beside(Random &random, uint64_t bits)
    {
        const uint64_t moved = bits + random.between(-2, 2);
        return (moved ^ uint64_t(random.between(0, 1)) << (WIDTH - 1)) & ~0ull >> (64 - WIDTH);
    }

    // An exponent field for a result about where the normal numbers end.
    static int critical_field(Random &random)
    {
        if (random.one_in(2)) return random.between(-FRACTION - 3, 2);
        return (random.one_in(2) ? 1 : TOP) + random.between(-1, 1);
    }

    // A second operand that makes `job` hard: '+' (comparisons too), '*' or '/'.
    static uint64_t partner(Random &random, char job, uint64_t a)
    {
        const int choice = random.between(0, 3);
        if (choice == 0) return any(random);
        if (job == '+') {
            const int reach = choice == 2 ? 1 : FRACTION + 4;
            return choice == 1 ? beside(random, a) : with_field(random, field(a) + random.between(-reach, reach));
        }
        const int goal = random.one_in(3) ? random.between(1, TOP - 1) : critical_field(random);
        if (choice == 1) {
            const Float result = value(with_field(random, goal < TOP ? goal : TOP - 1));
            return beside(random, bits(job == '*' ? result / value(a) : value(a) / result));
        }
        return with_field(random, BIAS + (job == '*' ? goal - field(a) : field(a) - goal));
    }

    template <char JOB, Float (*APPLY)(Float, Float)> static Case arithmetic(Random &random)
    {
        const uint64_t a = any(random), b = partner(random, JOB, a);
        return {a, b, bits(APPLY(value(a), value(b)))};
    }
    static Float add(Float a, Float b) { return a + b; }
    static Float subtract(Float a, Float b) { return a - b; }
    static Float multiply(Float a, Float b) { return a * b; }
    static Float divide(Float a, Float b) { return a / b; }

    template <bool LESS, bool EQUAL> static Case comparison(Random &random)
    {
        const uint64_t a = any(random), b = partner(random, '+', a);
        return {a, b, (LESS && value(a) < value(b)) || (EQUAL && value(a) == value(b))};
    }

    static Case square_root(Random &random)
    {
        const Float root = value(with_field(random, BIAS + random.between(-BIAS / 2 - FRACTION / 2, BIAS / 2)));
        uint64_t a = random.one_in(3) ? beside(random, bits(root * root)) : any(random);
        if (!random.one_in(8)) a &= ~0ull >> (65 - WIDTH);
        return {a, 0, bits(std::sqrt(value(a)))};
    }

    template <typename To> static Case resize(Random &random)
    {
        const int critical = Format<To>::critical_field(random) - Format<To>::BIAS;
        const int power = random.one_in(2) ? critical : random.between(-Format<To>::BIAS, Format<To>::BIAS);
        const uint64_t a = WIDTH == 32 || random.one_in(4) ? any(random) : with_field(random, BIAS + power);
        return {a, 0, Format<To>::bits(To(value(a)))};
    }

    template <typename Integer> static Case from_integer(Random &random)
    {
        const int width = 8 * sizeof(Integer);
        const uint64_t size = random.pattern(width) >> (random.one_in(2) ? 0 : random.between(0, width - 1));
        const uint64_t a = (random.one_in(2) ? size : -size) & ~0ull >> (64 - width);
        return {a, 0, bits(Float(Integer(a)))};
    }

    // C leaves a result out of range undefined; the operators saturate.
    template <typename Integer> static Case to_integer(Random &random)
    {
        const int width = 8 * sizeof(Integer);
        const Integer least = std::numeric_limits<Integer>::min(), most = std::numeric_limits<Integer>::max();
        const int power = random.one_in(4) ? width - random.between(0, 2) : random.between(-2, width + 1);
        const uint64_t a = random.one_in(4) ? any(random) : with_field(random, BIAS + power);
        const Float x = value(a);
        const Integer whole = std::isnan(x) ? 0 : x <= Float(least) ? least : x >= Float(most) ? most : Integer(x);
        return {a, 0, uint64_t(whole) & ~0ull >> (64 - width)};
    }
};

using Generator = Case (*)(Random &);

// `other` is the width of a conversion's integer.
template <typename Float, typename OtherFloat> Generator generator_in(const std::string &name, int other)
{
    using F = Format<Float>;
    if (name == "fadd") return F::template arithmetic<'+', F::add>;
    if (name == "fsub") return F::template arithmetic<'+', F::subtract>;
    if (name == "fmul") return F::template arithmetic<'*', F::multiply>;
    if (name == "fdiv") return F::template arithmetic<'/', F::divide>;
    if (name == "fsqrt") return F::square_root;
    if (name == "feq") return F::template comparison<false, true>;
    if (name == "flt") return F::template comparison<true, false>;
    if (name == "fle") return F::template comparison<true, true>;
    if (name == "fconvert") return F::template resize<OtherFloat>;
    if (name == "sitofp" && other == 32) return F::template from_integer<int32_t>;
    if (name == "sitofp") return F::template from_integer<int64_t>;
    if (name == "uitofp" && other == 32) return F::template from_integer<uint32_t>;
    if (name == "uitofp") return F::template from_integer<uint64_t>;
    if (name == "fptosi" && other == 32) return F::template to_integer<int32_t>;
    if (name == "fptosi") return F::template to_integer<int64_t>;
    if (name == "fptoui" && other == 32) return F::template to_integer<uint32_t>;
    if (name == "fptoui") return F::template to_integer<uint64_t>;
    fprintf(stderr, "%s is not a floating-point operator\n", name.c_str());
    exit(2);
}

inline Generator generator_for(const std::string &name, int from, int to)
{
    const bool takes_integer = name == "sitofp" || name == "uitofp";
    const int width = takes_integer ? to : from, other = takes_integer ? from : to;
    return width == 32 ? generator_in<float, double>(name, other) : generator_in<double, float>(name, other);
}
