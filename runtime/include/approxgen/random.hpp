// Randomness as a pure function of a key, so that a run repeats at any thread count.
#pragma once

#include <cstdint>

#include <approxgen/detail/mix.hpp>

namespace approxgen {

/// A small generator that the distributions of <random> accept.
class Random {
 public:
  using result_type = std::uint64_t;

  constexpr explicit Random(std::uint64_t key = 0) : state_(key) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  constexpr result_type operator()() { return detail::scramble(state_ += detail::golden_gamma); }

  /// In [0, 1).
  constexpr double uniform() { return static_cast<double>((*this)() >> 11U) * 0x1p-53; }
  /// In [0, bound), or 0 if the bound is 0.
  constexpr std::uint64_t below(std::uint64_t bound) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::uint64_t>((static_cast<Wide>((*this)()) * bound) >> 64U);
  }

 private:
  std::uint64_t state_;
};

}  // namespace approxgen
