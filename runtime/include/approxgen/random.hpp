// Randomness as a pure function of a key, so that a run repeats at any thread count.
#pragma once

#include <cstdint>

namespace approxgen {

namespace detail {

/// The SplitMix64 finaliser.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBULL;
  return bits ^ (bits >> 31U);
}

inline constexpr std::uint64_t golden_gamma = 0x9E3779B97F4A7C15ULL;

/// A key for the pair, unrelated to the key of any other pair.
constexpr std::uint64_t mix(std::uint64_t key, std::uint64_t part) {
  return scramble(scramble(key + golden_gamma) + part * golden_gamma);
}

}  // namespace detail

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
