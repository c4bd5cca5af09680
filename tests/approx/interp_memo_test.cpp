// The two techniques that keep results: they must save calls, and never depend on what was called before.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include <approxgen/approx/interp.hpp>
#include <approxgen/approx/memo.hpp>
#include <approxgen/random.hpp>

namespace approxgen::approx {
namespace {

using Curve = double (*)(double);

std::vector<double> uniform(double low, double high, std::size_t count) {
  Random random(3);
  std::vector<double> all(count);
  for (double& x : all) x = low + (high - low) * random.uniform();
  return all;
}

thread_local int calls = 0;

double fitted(Level level, Curve curve, double x) {
  const auto counted = [&](double at) { return ++calls, curve(at); };
  return interpolate(level, setting(curve), counted, x);
}

TEST(Interp, KeepsItsErrorBoundOnAwkwardCurves) {
  const Curve curves[] = {
      [](double x) { return 1 / (1 + std::exp(-x)); },
      [](double x) { return std::exp(-x * x); },
      [](double x) { return std::tan(x); },
      [](double x) { return 1 / (x - 0.7); },
      [](double x) { return std::log(x - 0.3); },
      [](double x) { return x < 1.3 ? x : x * 1.02; },
      [](double x) { return std::fabs(x - 2.2) + 1; },
      [](double x) { return std::max(0.0, x - 0.1); },
      [](double x) { return std::floor(x * 37); },
      [](double x) { return 2 + std::sin(x * 402.12385965949352); },
      [](double x) { return std::exp(x * 200); },
  };
  const std::vector<double> all = uniform(-6, 6, 10000);
  for (const Curve& curve : curves) {
    for (Level level = 0; level <= max_level; ++level) {
      for (const double x : all) {
        const double exact = curve(x);
        const double fit = fitted(level, curve, x);
        const bool close = std::isnan(exact) ? std::isnan(fit)
                                             : fit == exact || std::fabs(fit - exact) <=
                                                                   interp_error(level) * std::fabs(exact);
        ASSERT_TRUE(close) << "curve " << &curve - curves << " at " << x << ", level " << level << ": " << fit
                           << " for " << exact;
      }
    }
  }
}

TEST(Interp, SavesCallsAndStaysInRange) {
  const Curve sigmoid = [](double x) -> double { return 1 / (1 + std::exp(-static_cast<float>(x))); };
  calls = 0;
  for (const double x : uniform(1, 30, 50000)) ASSERT_LE(fitted(2, sigmoid, x), 1);
  EXPECT_LT(calls, 2500);
}

TEST(Interp, IsExactAtRoundNumbersAndOutsideItsGrid) {
  const Curve curve = [](double x) { return x == 1 ? 42 : std::cbrt(x); };
  for (const double x : {0.0, 1.0, 0.75, 1.1e-30, -1.1e30, std::numeric_limits<double>::infinity()}) {
    EXPECT_EQ(fitted(3, curve, x), curve(x)) << x;
  }
  EXPECT_TRUE(std::isnan(fitted(3, curve, std::nan(""))));
  EXPECT_NE(fitted(3, curve, 1.01), curve(1.01));
}

TEST(Interp, LeavesAPieceExactWhereTheFunctionThrows) {
  const Curve curve = [](double x) { return x > 0.85 ? throw std::domain_error("x") : std::exp(x); };
  EXPECT_EQ(fitted(3, curve, 0.849), std::exp(0.849));
  EXPECT_THROW(fitted(3, curve, 0.851), std::domain_error);
}

TEST(Interp, FitsAgainWhenItsSettingOrTheRunChanges) {
  float rate = 1;
  const auto decay = [&](float x) {
    return interpolate(2, setting(rate), [&](float at) { return ++calls, std::exp(-rate * at); }, x);
  };
  EXPECT_NEAR(decay(0.7F), std::exp(-0.7F), 1e-6);
  rate = 3;
  EXPECT_NEAR(decay(0.7F), std::exp(-2.1F), 1e-6);
  calls = 0;
  decay(0.701F);
  rate = 1;
  EXPECT_NEAR(decay(0.7F), std::exp(-0.7F), 1e-6);
  EXPECT_EQ(calls, 0);
  for (int round = 0; round < 30; ++round) {
    rate = static_cast<float>(round % 11);
    EXPECT_NEAR(decay(0.7F), std::exp(-rate * 0.7F), 1e-6);
  }
  calls = 0;
  ++context.run;
  decay(0.701F);
  EXPECT_GT(calls, 0);
}

double remembered(MemoKnobs knobs, Curve curve, double x) {
  const auto counted = [&](double at) { return ++calls, curve(at); };
  return memoize(knobs, setting(curve), counted, x);
}

const Curve third_root = [](double x) { return std::cbrt(x); };

TEST(InterpAndMemo, DoNotDependOnOrderOrThread) {
  const auto both = [](double x) { return fitted(2, third_root, x) + remembered({64, 5}, third_root, x); };
  const std::vector<double> all = uniform(-3, 3, 3000);
  std::vector<double> forward(all.size());
  std::vector<double> backward(all.size());
  std::thread other([&] { std::transform(all.rbegin(), all.rend(), backward.rbegin(), both); });
  std::transform(all.begin(), all.end(), forward.begin(), both);
  other.join();
  EXPECT_EQ(forward, backward);
}

TEST(Memo, CountsItsHits) {
  context.counters = {};
  calls = 0;
  for (int call = 0; call < 30; ++call) {
    EXPECT_EQ(remembered({1024, 0}, third_root, call % 3 + 0.1), std::cbrt(call % 3 + 0.1));
  }
  EXPECT_EQ(calls, 3);
  EXPECT_EQ(context.counters.memo_lookups, 30U);
  EXPECT_EQ(context.counters.memo_hits, 27U);
  EXPECT_EQ(remembered({0, 4}, [](double x) { return x; }, 0.1), 0.1);
  EXPECT_EQ(context.counters.memo_lookups, 30U);
}

TEST(Memo, IsRightWhenEveryKeyCollides) {
  for (const double x : uniform(0, 5, 200)) {
    EXPECT_EQ(remembered({1, 0}, third_root, std::floor(x)), std::cbrt(std::floor(x)));
  }
  const Curve inverse = [](double x) { return 1 / x; };
  EXPECT_GT(remembered({1, 0}, inverse, 0.0), 0);
  EXPECT_LT(remembered({1, 0}, inverse, -0.0), 0);
}

TEST(Memo, RoundsWithoutBiasAndStaysInTheDomain) {
  const Curve identity = [](double x) { return x; };
  double bias = 0;
  calls = 0;
  for (const double x : uniform(1, 2, 10000)) {
    const double error = remembered({4096, 6}, identity, x) - x;
    ASSERT_LE(std::fabs(error), 1.0 / 128);
    bias += error / 10000;
  }
  EXPECT_LT(std::fabs(bias), 2e-4);
  EXPECT_LT(calls, 1000);
  EXPECT_LT(remembered({16, 6}, identity, 0.99999), 1);
  EXPECT_EQ(remembered({16, 6}, identity, 1), 1);
  const Curve root = [](double x) { return std::sqrt(0.6 - x); };
  EXPECT_EQ(remembered({16, 2}, root, 0.59), root(0.5625));
  EXPECT_EQ(remembered({16, 1}, root, 0.59), root(0.59));
}

TEST(Memo, KeysOnFieldsAndRoundsOnlyItsOwnCopy) {
  struct Point {
    char kind;
    double weights[2];
    std::vector<float> more;
  };
  const auto total = [](const Point& point, std::uint32_t bits) {
    return memoize(
        {8, bits}, setting(), [](const Point& p) { return ++calls, p.kind + p.weights[1] + p.more[0]; },
        fields(point, point.kind, point.weights, point.more));
  };
  calls = 0;
  EXPECT_EQ(total({1, {0, 1.3}, {1.1F}}, 2), 1 + 1.375 + 1.125);
  EXPECT_EQ(total({1, {0, 1.4}, {1.2F}}, 2), 1 + 1.375 + 1.125);
  EXPECT_EQ(calls, 1);
  EXPECT_EQ(total({2, {0, 1.4}, {1.2F}}, 2), 2 + 1.375 + 1.125);

  std::vector<double> owned{1.3};
  EXPECT_EQ(
      memoize({8, 2}, setting(), [](std::span<double> view) { return view[0]; }, std::span(owned)), 1.3);
  EXPECT_EQ(owned[0], 1.3);
}

TEST(Memo, TellsContainersApartAndPassesOverLongOnes) {
  const auto join = [](const std::string& left, const std::string& right) {
    return memoize(
        {1, 0}, setting(), [](const std::string& a, const std::string& b) { return ++calls, a + "|" + b; },
        left, right);
  };
  EXPECT_EQ(join("ab", "c"), "ab|c");
  EXPECT_EQ(join("a", "bc"), "a|bc");
  EXPECT_EQ(join("", "abc"), "|abc");
  const std::string longest(keys::max_container_bytes, 'x');
  for (const auto& [text, expected_calls] : {std::pair{longest, 1}, std::pair{longest + "y", 2}}) {
    calls = 0;
    EXPECT_EQ(join(text, text), join(text, text));
    EXPECT_EQ(calls, expected_calls);
  }
}

std::uint64_t fibonacci(int n) {
  return memoize(
      {256, 0}, setting(),
      [](int k) { return k < 2 ? std::uint64_t(k) : fibonacci(k - 1) + fibonacci(k - 2); }, n);
}

TEST(Memo, AllowsRecursion) { EXPECT_EQ(fibonacci(80), 23416728348467685U); }

}  // namespace
}  // namespace approxgen::approx
