// The run-time settings of generated code. A value-initialised Knobs turns every technique off.
// The output of `approxgen rewrite` includes this, so it must compile as C++11.
#pragma once

#include <cstdint>

namespace approxgen {
namespace approx {

enum class Sampler {
  stride,   ///< Every rate-th message from the first.
  offset,   ///< Every rate-th message from a random start.
  mask,     ///< Each message on its own, by a random bit mask.
  compact,  ///< A copy that is contiguous in memory, drawn once. Acts as `offset` where there can be none.
};

struct SampleKnobs {
  /// One message in `rate` is read; 1 is off.
  std::uint32_t rate = 1;
  /// Loops over fewer messages than this stay exact.
  std::uint32_t min_degree = 0;
  /// A sample holds at least this many messages.
  std::uint32_t min_sample = 1;
  Sampler sampler = Sampler::offset;

#if __cplusplus >= 202002L
  friend bool operator==(const SampleKnobs&, const SampleKnobs&) = default;
#endif
};

struct MemoKnobs {
  /// Per thread and site; 0 is off.
  std::uint32_t entries = 0;
  /// Floating-point inputs that agree in this many mantissa bits count as the same; 0 asks for identical
  /// ones.
  std::uint32_t bits = 0;

#if __cplusplus >= 202002L
  friend bool operator==(const MemoKnobs&, const MemoKnobs&) = default;
#endif
};

/// For `interp` and `fastmath`: 0 is off, 1 the most accurate and 3 the fastest.
using Level = std::uint32_t;
constexpr Level max_level = 3;

struct Knobs {
  SampleKnobs sample;
  MemoKnobs memo;
  Level interp = 0;
  Level fastmath = 0;

#if __cplusplus >= 202002L
  friend bool operator==(const Knobs&, const Knobs&) = default;
#endif
};

}  // namespace approx
}  // namespace approxgen
