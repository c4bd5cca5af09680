// Powers and logarithms of floats, as chords between 256 knots. The C library's float versions are so quick
// that only a kernel this short, in single precision, beats them. Neither checks its argument. Compiles as
// C++11.
#pragma once

#include <cstdint>
#include <cstring>

#include <approxgen/approx/fastmath_kernels.hpp>

namespace approxgen {
namespace approx {
namespace kernels {

constexpr int float_mantissa_bits = 23;
constexpr int chord_bits = float_mantissa_bits - knot_bits;
constexpr std::uint32_t chord_steps = 1U << chord_bits;

APPROXGEN_KERNEL std::uint32_t float_bits(float value) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}
APPROXGEN_KERNEL bool within(float x, float low, float high) {
  return float_bits(x) - float_bits(low) < float_bits(high) - float_bits(low);
}
APPROXGEN_KERNEL bool smaller(float x, float limit) { return float_bits(x) << 1U < float_bits(limit) << 1U; }

struct FloatPowerOfTwo : PowerOfTwo {
  using Entry = float;
};

/// e^(x * log_base), for results that are normal floats.
APPROXGEN_KERNEL float chord_power(float x, double log_base) {
  constexpr auto slope = static_cast<float>((PowerOfTwo::at(1) - 1) / chord_steps);
  // The exponent of two in fixed point, whose whole part lines up with a float's exponent field.
  const auto fixed = static_cast<std::uint32_t>(
      static_cast<std::int32_t>(x * static_cast<float>(log_base / ln2 * (1 << float_mantissa_bits))));
  const std::uint32_t bits =
      float_bits(Table<FloatPowerOfTwo>::values[(fixed >> chord_bits) % knots]) + (fixed & 0xFF800000U);
  float scale = 0;
  std::memcpy(&scale, &bits, sizeof scale);
  return scale + scale * (slope * static_cast<float>(static_cast<std::int32_t>(fixed % chord_steps)));
}

/// These knots run from 0.75 to 1.5, so that nothing large cancels on either side of 1.
struct BinaryLog {
  using Entry = float;
  static constexpr long double at(int knot) {
    return knot < knots / 2 ? Logarithm::at(knot + knots / 2) / wide_ln2 - 1
                            : Logarithm::at(knot - knots / 2) / wide_ln2;
  }
};
struct BinaryLogSlope {
  using Entry = float;
  static constexpr long double at(int knot) {
    return (BinaryLog::at(knot + 1) - BinaryLog::at(knot)) / chord_steps;
  }
};

/// For positive normal floats.
APPROXGEN_KERNEL float chord_log2(float x) {
  const std::uint32_t fixed = float_bits(x) - float_bits(0.75F);
  const std::uint32_t knot = (fixed >> chord_bits) % knots;
  const auto exponent = static_cast<float>(static_cast<std::int32_t>(fixed) >> float_mantissa_bits);
  const auto steps = static_cast<float>(static_cast<std::int32_t>(fixed % chord_steps));
  return (exponent + Table<BinaryLog>::values[knot]) + Table<BinaryLogSlope>::values[knot] * steps;
}

}  // namespace kernels
}  // namespace approx
}  // namespace approxgen
