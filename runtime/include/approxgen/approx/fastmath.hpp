// Faster stand-ins for functions of <cmath>; docs/numeric-techniques.md has their error and speed.
//
// Each covers the ordinary arguments and hands the rest (NaN, infinity, domain errors, results near overflow
// or underflow) to the standard function, so edges behave as they did. Level 0, and any type but float and
// double, goes there too. Compiles as C++11.
#pragma once

#include <cmath>
#include <type_traits>

#include <approxgen/approx/context.hpp>
#include <approxgen/approx/fastmath_float.hpp>
#include <approxgen/approx/fastmath_kernels.hpp>

namespace approxgen {
namespace approx {

/// The largest relative error at a level, before rounding to the result's type. For sin, cos, and the float
/// log and log2, a result smaller than 1 counts as 1.
constexpr double fastmath_error(Level level) {
  return level == 0 ? 0 : level == 1 ? 1e-8 : level == 2 ? 1e-5 : 2e-3;
}

namespace kernels {

/// What a call needs to know about its result type.
template <class T>
struct Range {
  /// Powers of e up to this, either way, are normal numbers.
  static constexpr double exponent() { return std::is_same<T, float>::value ? 87 : 700; }
};

APPROXGEN_KERNEL bool has_log(double x) { return within(x, 1e-300, 1e300); }
APPROXGEN_KERNEL bool has_log(float x) { return within(x, 1e-37F, 1e38F); }
APPROXGEN_KERNEL bool has_sine(double x) { return smaller(x, 1e5); }
APPROXGEN_KERNEL bool likely(bool condition) {
  return __builtin_expect(static_cast<long>(condition), 1) != 0;
}

APPROXGEN_KERNEL double hyperbolic_tangent(double x, Level level) {
  const double grown = power(2 * std::fabs(x), 1, level).less_one();
  return std::copysign(grown / (grown + 2), x);
}
APPROXGEN_KERNEL double hyperbolic_sine(double x, Level level) {
  const double grown = power(std::fabs(x), 1, level).less_one();
  return std::copysign(0.5 * (grown + grown / (grown + 1)), x);
}
APPROXGEN_KERNEL double hyperbolic_cosine(double x, Level level) {
  const double grown = power(std::fabs(x), 1, level).value();
  return 0.5 * (grown + 1 / grown);
}
APPROXGEN_KERNEL double inverse_hyperbolic_tangent(double x, Level level) {
  const double size = std::fabs(x);
  return std::copysign(0.5 * logarithm(2 * size / (1 - size), true, level).value(), x);
}
APPROXGEN_KERNEL double inverse_tangent(double x, Level level) {
  const double size = std::fabs(x);
  const double inverse = 1 / (size > 1 ? size : 1);
  const double angle = arctangent(size < inverse ? size : inverse, level);
  // Arithmetic in place of a branch that data on both sides of 1 would mispredict.
  const double flipped = static_cast<double>(size > 1);
  return std::copysign(angle + flipped * (pi / 2 - 2 * angle), x);
}
APPROXGEN_KERNEL double binary_log(double x, Level level) {
  const Log parts = logarithm(x, false, level);
  return parts.exponent + parts.rest * (1 / ln2);
}
APPROXGEN_KERNEL double cube_root(double x, Level level) {
  return std::copysign(power(logarithm(std::fabs(x), false, level).value() * (1.0 / 3), 1, level).value(), x);
}

template <class T>
constexpr bool covers() {
  return std::is_same<T, float>::value || std::is_same<T, double>::value;
}

}  // namespace kernels

namespace fast {

// `ordinary` and `formula` see the argument as the double `x`.
#define APPROXGEN_FAST_FUNCTION(name, ordinary, formula)                                           \
  template <class T, class Result = decltype(std::name(T()))>                                      \
  APPROXGEN_KERNEL Result name(T argument, Level level = context.knobs.fastmath) {                 \
    using namespace kernels;                                                                       \
    const auto x = static_cast<double>(argument);                                                  \
    if (likely(covers<Result>() && level != 0 && (ordinary))) return static_cast<Result>(formula); \
    return std::name(argument);                                                                    \
  }

// Floats have a formula of their own, in `f`. At level 1 nothing is faster than the library.
#define APPROXGEN_FAST_FUNCTION_WITH_FLOAT(name, ordinary, formula, float_ordinary, float_formula) \
  template <class T, class Result = decltype(std::name(T()))>                                      \
  APPROXGEN_KERNEL Result name(T argument, Level level = context.knobs.fastmath) {                 \
    using namespace kernels;                                                                       \
    const auto x = static_cast<double>(argument);                                                  \
    const auto f = static_cast<float>(argument);                                                   \
    if (likely(std::is_same<Result, double>::value && level != 0 && (ordinary)))                   \
      return static_cast<Result>(formula);                                                         \
    if (likely(std::is_same<Result, float>::value && level > 1 && (float_ordinary)))               \
      return static_cast<Result>(float_formula);                                                   \
    return std::name(argument);                                                                    \
  }

APPROXGEN_FAST_FUNCTION_WITH_FLOAT(exp, smaller(x, 700.0), power(x, 1, level).value(), smaller(f, 80.0F),
                                   chord_power(f, 1))
APPROXGEN_FAST_FUNCTION_WITH_FLOAT(exp2, smaller(x, 1000.0), power(x, ln2, level).value(), smaller(f, 115.0F),
                                   chord_power(f, ln2))
APPROXGEN_FAST_FUNCTION_WITH_FLOAT(log, has_log(x), logarithm(x, false, level).value(), has_log(f),
                                   chord_log2(f) * static_cast<float>(ln2))
APPROXGEN_FAST_FUNCTION_WITH_FLOAT(log2, has_log(x), binary_log(x, level), has_log(f), chord_log2(f))

APPROXGEN_FAST_FUNCTION(expm1, smaller(x, Range<Result>::exponent()),
                        std::copysign(power(x, 1, level).less_one(), x))
APPROXGEN_FAST_FUNCTION(log10, has_log(x), logarithm(x, false, level).value() * (1 / ln10))
APPROXGEN_FAST_FUNCTION(log1p, has_log(x + 1), std::copysign(logarithm(x, true, level).value(), x))
APPROXGEN_FAST_FUNCTION(cbrt, has_log(std::fabs(x)), cube_root(x, level))
APPROXGEN_FAST_FUNCTION(sin, has_sine(x), sine(x, 0, level))
APPROXGEN_FAST_FUNCTION(cos, has_sine(x), sine(x, 1, level))
APPROXGEN_FAST_FUNCTION(atan, smaller(x, 1e300), inverse_tangent(x, level))
APPROXGEN_FAST_FUNCTION(sinh, smaller(x, Range<Result>::exponent()), hyperbolic_sine(x, level))
APPROXGEN_FAST_FUNCTION(cosh, smaller(x, Range<Result>::exponent()), hyperbolic_cosine(x, level))
APPROXGEN_FAST_FUNCTION(tanh, smaller(x, 350.0), hyperbolic_tangent(x, level))
APPROXGEN_FAST_FUNCTION(atanh, smaller(x, 1.0), inverse_hyperbolic_tangent(x, level))

#undef APPROXGEN_FAST_FUNCTION
#undef APPROXGEN_FAST_FUNCTION_WITH_FLOAT

template <class Base, class Exponent = Base, class Result = decltype(std::pow(Base(), Exponent()))>
APPROXGEN_KERNEL Result pow(Base base, Exponent exponent, Level level = context.knobs.fastmath) {
  using namespace kernels;
  const auto x = static_cast<double>(base);
  const auto y = static_cast<double>(exponent);
  // The exponent multiplies the logarithm's error. For floats nothing beat the library.
  if (likely(std::is_same<Result, double>::value && level != 0 && has_log(x) && smaller(y, 256.0))) {
    const double product = y * logarithm(x, false, level).value();
    if (likely(smaller(product, Range<Result>::exponent()))) {
      return static_cast<Result>(power(product, 1, level).value());
    }
  }
  return std::pow(base, exponent);
}

}  // namespace fast
}  // namespace approx
}  // namespace approxgen

#undef APPROXGEN_KERNEL
