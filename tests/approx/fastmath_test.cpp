// Holds each fast function to its stated error, against long double, and to <cmath> at the edges.
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <vector>

#include <approxgen/approx/fastmath.hpp>
#include <approxgen/random.hpp>

namespace approxgen::approx {
namespace {

template <class T>
struct Function {
  const char* name;
  T (*fast)(T, Level);
  T (*standard)(T);
  long double (*truth)(long double);
  bool absolute_error;
};

#define FUNCTION(name, absolute)                                                                   \
  {#name, [](T x, Level level) { return fast::name(x, level); }, [](T x) { return std::name(x); }, \
   [](long double x) { return std::name(x); }, absolute}

template <class T>
std::vector<Function<T>> functions() {
  constexpr bool single = std::is_same_v<T, float>;
  return {FUNCTION(exp, false),   FUNCTION(exp2, false),  FUNCTION(expm1, false), FUNCTION(log, single),
          FUNCTION(log2, single), FUNCTION(log10, false), FUNCTION(log1p, false), FUNCTION(cbrt, false),
          FUNCTION(sin, true),    FUNCTION(cos, true),    FUNCTION(atan, false),  FUNCTION(sinh, false),
          FUNCTION(cosh, false),  FUNCTION(tanh, false),  FUNCTION(atanh, false)};
}

template <class T>
std::vector<T> edges() {
  using Limits = std::numeric_limits<T>;
  std::vector<T> all;
  for (const T edge : {T{0},
                       Limits::denorm_min(),
                       Limits::min() / 3,
                       Limits::min(),
                       Limits::epsilon(),
                       T{1},
                       T{2},
                       T{3},
                       T{0.5},
                       T{80},
                       T{87},
                       T{115},
                       T{89},
                       T{104},
                       T{128},
                       T{256},
                       T{350},
                       T{700},
                       T{710},
                       T{746},
                       T{1024},
                       T{1e5},
                       std::log(Limits::max()),
                       Limits::max(),
                       Limits::infinity(),
                       Limits::quiet_NaN()}) {
    for (const T x : {std::nextafter(edge, T{0}), edge, std::nextafter(edge, Limits::infinity())}) {
      all.insert(all.end(), {x, -x});
    }
  }
  return all;
}

// Of every size, and crowded round 0 and 1, where cancellation lurks.
template <class T>
std::vector<T> arguments() {
  std::vector<T> all = edges<T>();
  Random random(1);
  for (int round = 0; round < 1500; ++round) {
    const double signed_unit = 2 * random.uniform() - 1;
    const double small = std::ldexp(signed_unit, -static_cast<int>(random.below(55)));
    const int exponent = static_cast<int>((2 * random.uniform() - 1) * std::numeric_limits<T>::max_exponent);
    for (const double x :
         {signed_unit / 100, 1 + signed_unit / 100, 4 * signed_unit, 750 * signed_unit, 1e5 * signed_unit,
          small, 1 + small, small - 1, std::ldexp(signed_unit, exponent)}) {
      all.push_back(static_cast<T>(x));
    }
  }
  return all;
}

template <class T>
bool identical(T a, T b) {
  return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
}

template <class T>
bool acceptable(T fast, T standard, long double truth, Level level, bool absolute_error) {
  if (level == 0 || !std::isfinite(standard) || standard == 0) return identical(fast, standard);
  const long double allowed = (fastmath_error(level) + std::numeric_limits<T>::epsilon()) *
                              std::fmax(std::fabs(truth), absolute_error ? 1 : 0);
  return std::fabs(fast - truth) <= allowed + std::numeric_limits<T>::denorm_min();
}

template <class T>
class Fastmath : public testing::Test {};
using Reals = testing::Types<float, double>;
TYPED_TEST_SUITE(Fastmath, Reals, );

TYPED_TEST(Fastmath, KeepsItsErrorBoundAndTheStandardEdges) {
  using T = TypeParam;
  const std::vector<T> all = arguments<T>();
  for (const Function<T>& function : functions<T>()) {
    int changed = 0;
    for (const T x : all) {
      const T standard = function.standard(x);
      const long double truth = function.truth(x);
      for (Level level = 0; level <= max_level; ++level) {
        const T fast = function.fast(x, level);
        ASSERT_TRUE(acceptable(fast, standard, truth, level, function.absolute_error))
            << function.name << "(" << x << ") at level " << level << " is " << fast << ", not " << standard;
        changed += identical(fast, standard) ? 0 : 1;
      }
    }
    EXPECT_GT(changed, 1000) << function.name << " hardly leaves the standard function";
  }
}

TYPED_TEST(Fastmath, PowKeepsItsErrorBoundAndTheStandardEdges) {
  using T = TypeParam;
  std::vector<std::pair<T, T>> pairs;
  const std::vector<T> special = edges<T>();
  for (const T base : special) {
    for (const T exponent : special) pairs.emplace_back(base, exponent);
  }
  Random random(2);
  for (const T base : arguments<T>()) {
    pairs.emplace_back(
        base, static_cast<T>(std::ldexp(2 * random.uniform() - 1, static_cast<int>(random.below(10)))));
  }
  for (const auto& [base, exponent] : pairs) {
    const long double truth = std::pow(static_cast<long double>(base), static_cast<long double>(exponent));
    for (Level level = 0; level <= max_level; ++level) {
      ASSERT_TRUE(acceptable(fast::pow(base, exponent, level), std::pow(base, exponent), truth, level, false))
          << "pow(" << base << ", " << exponent << ") at level " << level;
    }
  }
}

TYPED_TEST(Fastmath, StaysInRangeAndKeepsRoundResults) {
  using T = TypeParam;
  const std::vector<T> all = arguments<T>();
  for (Level level = 1; level <= max_level; ++level) {
    for (const T x : all) {
      ASSERT_FALSE(std::fabs(fast::sin(x, level)) > 1 || std::fabs(fast::cos(x, level)) > 1) << x;
      ASSERT_FALSE(std::fabs(fast::tanh(x, level)) > 1 || fast::cosh(x, level) < 1) << x;
      ASSERT_FALSE(fast::exp(-std::fabs(x), level) > 1) << x;
    }
    EXPECT_EQ(fast::exp(T{0}, level), 1);
    EXPECT_EQ(fast::cos(T{0}, level), 1);
    EXPECT_EQ(fast::pow(T{7}, T{0}, level), 1);
    EXPECT_EQ(fast::pow(T{1}, T{7}, level), 1);
    for (int power = -100; power <= 100; ++power) {
      EXPECT_EQ(fast::exp2(static_cast<T>(power), level), std::ldexp(T{1}, power));
      EXPECT_EQ(fast::log2(std::ldexp(T{1}, power), level), static_cast<T>(power));
    }
  }
}

TEST(FastmathCall, HasTheStandardResultTypesAndFollowsTheContext) {
  static_assert(std::is_same_v<decltype(fast::exp(1)), double>);
  static_assert(std::is_same_v<decltype(fast::pow(1.0F, 2)), decltype(std::pow(1.0F, 2))>);
  EXPECT_EQ(fast::log(3.0L, 3), std::log(3.0L));
  EXPECT_EQ(fast::exp(0.7), std::exp(0.7));
  context.knobs.fastmath = 3;
  const double followed = fast::exp(0.7);
  context.knobs.fastmath = 0;
  EXPECT_EQ(followed, fast::exp(0.7, 3));
  EXPECT_NE(followed, std::exp(0.7));
}

}  // namespace
}  // namespace approxgen::approx
