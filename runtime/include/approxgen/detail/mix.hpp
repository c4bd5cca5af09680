// Hashing of 64-bit keys. The output of `approxgen rewrite` includes this, so it must compile as C++11.
#pragma once

#include <cstdint>

namespace approxgen {
namespace detail {

constexpr std::uint64_t fold_down(std::uint64_t bits, unsigned shift) { return bits ^ (bits >> shift); }

/// The SplitMix64 finaliser.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  return fold_down(fold_down(fold_down(bits, 30) * 0xBF58476D1CE4E5B9ULL, 27) * 0x94D049BB133111EBULL, 31);
}

constexpr std::uint64_t golden_gamma = 0x9E3779B97F4A7C15ULL;

/// A key for the pair, unrelated to the key of any other pair.
constexpr std::uint64_t mix(std::uint64_t key, std::uint64_t part) {
  return scramble(scramble(key + golden_gamma) + part * golden_gamma);
}

}  // namespace detail
}  // namespace approxgen
