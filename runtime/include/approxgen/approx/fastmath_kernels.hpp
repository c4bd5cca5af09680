// The tables and series behind fastmath.hpp. Each kernel looks up the nearest of 256 knots and adds a few
// Taylor terms: three at level 1, one at level 3. Even one term keeps the curve free of visible steps, which
// would make an iteration cycle instead of settle. No kernel checks its argument. Compiles as C++11.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include <approxgen/approx/knobs.hpp>

#define APPROXGEN_KERNEL inline __attribute__((always_inline))

namespace approxgen {
namespace approx {
namespace kernels {

constexpr int knot_bits = 8;
constexpr int knots = 1 << knot_bits;
constexpr int mantissa_bits = 52;
constexpr int exponent_bias = 1023;
constexpr long double wide_ln2 = 0.693147180559945309417232121458176568L;
constexpr long double wide_pi = 3.141592653589793238462643383279502884L;
constexpr double ln2 = static_cast<double>(wide_ln2);
constexpr double pi = static_cast<double>(wide_pi);
constexpr double ln10 = 2.302585092994045684;

// The tables are summed from their series by the compiler, so nothing runs at start-up.

constexpr long double exp_series(long double x, int n = 1) {
  return n > 20 ? 1 : 1 + x / n * exp_series(x, n + 1);
}
constexpr long double sinc_series(long double square, int n = 2) {
  return n > 24 ? 1 : 1 - square / (n * (n + 1)) * sinc_series(square, n + 2);
}
constexpr long double atanh_series(long double square, int n = 1) {
  return n > 39 ? 0 : 1.0L / n + square * atanh_series(square, n + 2);
}
constexpr long double euler_series(long double ratio, int n = 2) {
  return n > 110 ? 1 : 1 + ratio * n / (n + 1) * euler_series(ratio, n + 2);
}
constexpr long double series_sin(long double x) { return x * sinc_series(x * x); }
constexpr long double series_atanh(long double x) { return x * atanh_series(x * x); }
constexpr long double series_atan(long double x) {
  return x / (1 + x * x) * euler_series(x * x / (1 + x * x));
}
constexpr long double share(int knot) { return static_cast<long double>(knot) / knots; }

struct Doubles {
  using Entry = double;
};
struct PowerOfTwo : Doubles {
  static constexpr long double at(int knot) { return exp_series(share(knot) * wide_ln2); }
};
struct Logarithm : Doubles {
  static constexpr long double at(int knot) { return 2 * series_atanh(share(knot) / (2 + share(knot))); }
};
struct Reciprocal : Doubles {
  static constexpr long double at(int knot) { return 1 / (1 + share(knot)); }
};
struct Sine : Doubles {
  // The first knot is -0, so that adding to it keeps the sign of a zero.
  static constexpr long double at(int knot) {
    return knot == 0           ? -0.0L
           : knot > knots / 2  ? -at(knot - knots / 2)
           : knot > knots / 4  ? at(knots / 2 - knot)
           : knot == knots / 4 ? 1
                               : series_sin(2 * wide_pi * share(knot));
  }
};
struct Arctangent : Doubles {
  static constexpr int steps = 64;
  static constexpr long double at(int knot) { return series_atan(static_cast<long double>(knot) / steps); }
};

template <class Function, int Count = knots, int... Knots>
struct Table : Table<Function, Count - 1, Count - 1, Knots...> {};
template <class Function, int... Knots>
struct Table<Function, 0, Knots...> {
  static const typename Function::Entry values[sizeof...(Knots)];
};
template <class Function, int... Knots>
const typename Function::Entry Table<Function, 0, Knots...>::values[sizeof...(Knots)] = {
    static_cast<typename Function::Entry>(Function::at(Knots))...};

APPROXGEN_KERNEL std::uint64_t to_bits(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}
APPROXGEN_KERNEL double from_bits(std::uint64_t bits) {
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// Adding 1.5 * 2^52 leaves the nearest integer in the low bits. It is read from there, as -ffast-math would
/// cancel a subtraction.
APPROXGEN_KERNEL std::int32_t nearest(double x) {
  return static_cast<std::int32_t>(to_bits(x + 6755399441055744.0));
}

APPROXGEN_KERNEL double expm1_terms(double r, Level level) {
  if (level >= 3) return r;
  return r + r * r * (level == 2 ? 0.5 : 0.5 + r * (1.0 / 6));
}
APPROXGEN_KERNEL double log1p_terms(double r, Level level) {
  if (level >= 3) return r;
  return r - r * r * (level == 2 ? 0.5 : 0.5 - r * (1.0 / 3));
}

/// A power as `scale * (1 + rest)`, so that 1 can be taken from it without cancellation.
struct Power {
  double scale;
  double rest;

  double value() const { return scale + scale * rest; }
  double less_one() const { return (scale - 1) + scale * rest; }
};

/// e^(x * log_base), for results well within the normal doubles.
APPROXGEN_KERNEL Power power(double x, double log_base, Level level) {
  const std::int32_t steps = nearest(x * (log_base / ln2 * knots));
  const double r = (x - steps * (ln2 / log_base / knots)) * log_base;
  const auto bits = static_cast<std::uint32_t>(steps);
  const std::uint64_t exponent = std::uint64_t{bits >> knot_bits} << mantissa_bits;
  return {from_bits(to_bits(Table<PowerOfTwo>::values[bits % knots]) + exponent), expm1_terms(r, level)};
}

/// A logarithm as `exponent * ln 2 + rest`, so that powers of two stay exact in base 2.
struct Log {
  double exponent;
  double rest;

  double value() const { return exponent * ln2 + rest; }
};

/// log(x) or log(x + 1), for a number that is positive, normal and below 2^1022.
APPROXGEN_KERNEL Log logarithm(double x, bool plus_one, Level level) {
  constexpr int dropped = mantissa_bits - knot_bits;
  const std::uint64_t top = (to_bits(plus_one ? x + 1 : x) + (std::uint64_t{1} << (dropped - 1))) >> dropped;
  const double knot = from_bits(top << dropped);
  const int exponent = static_cast<int>(top >> knot_bits) - exponent_bias;
  const double reciprocal = from_bits(to_bits(Table<Reciprocal>::values[top % knots]) -
                                      (static_cast<std::uint64_t>(exponent) << mantissa_bits));
  const double r = (x - (plus_one ? knot - 1 : knot)) * reciprocal;
  return {static_cast<double>(exponent), Table<Logarithm>::values[top % knots] + log1p_terms(r, level)};
}

/// sin(x + quarter_turns * pi / 2), for an |x| small enough that one subtraction reduces it.
APPROXGEN_KERNEL double sine(double x, std::uint32_t quarter_turns, Level level) {
  const std::int32_t steps = nearest(x * (knots / (2 * pi)));
  const double r = x - steps * (2 * pi / knots);
  const std::uint32_t knot = static_cast<std::uint32_t>(steps) + quarter_turns * (knots / 4);
  const double height = Table<Sine>::values[knot % knots];
  const double slope = Table<Sine>::values[(knot + knots / 4) % knots];
  if (level >= 3) return height + slope * r;
  if (level == 2) return height + r * (slope - 0.5 * r * height);
  return height + r * (slope - r * (0.5 * height + r * (1.0 / 6) * slope));
}

/// For x in [0, 1].
APPROXGEN_KERNEL double arctangent(double x, Level level) {
  const std::int32_t knot = nearest(x * Arctangent::steps);
  const double at = knot * (1.0 / Arctangent::steps);
  const double r = (x - at) / (1 + x * at);
  return Table<Arctangent, Arctangent::steps + 1>::values[knot] +
         (level >= 3 ? r : r - r * r * r * (1.0 / 3));
}

/// Whether low <= x < high, for limits that are not negative. It compares bits, which is one test, and keeps
/// NaN out even under -ffinite-math-only.
APPROXGEN_KERNEL bool within(double x, double low, double high) {
  return to_bits(x) - to_bits(low) < to_bits(high) - to_bits(low);
}
APPROXGEN_KERNEL bool smaller(double x, double limit) { return to_bits(x) << 1U < to_bits(limit) << 1U; }

}  // namespace kernels
}  // namespace approx
}  // namespace approxgen
