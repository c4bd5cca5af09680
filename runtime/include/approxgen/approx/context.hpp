// The calling thread's knobs, random key and counters. Under the engine they are set before each vertex runs,
// so that generated code in a helper needs no extra argument.
#pragma once

#include <cstdint>

#include <approxgen/approx/knobs.hpp>

namespace approxgen {

namespace detail {
class InboxSampler;
}

namespace approx {

struct Counters {
  /// Messages before and after sampling, over all executions of sampled loops.
  std::uint64_t offered = 0;
  std::uint64_t read = 0;
  std::uint64_t memo_lookups = 0;
  std::uint64_t memo_hits = 0;
};

struct Context {
  Knobs knobs;
  /// Differs for each seed, vertex and superstep. It is not scrambled: use `detail::mix(key, site)`.
  std::uint64_t key = 0;
  /// Differs for each run of the engine, so that a cache can tell when its entries are stale.
  std::uint64_t run = 0;
  Counters counters;
  /// Null outside the engine.
  approxgen::detail::InboxSampler* inbox_sampler = nullptr;
};

#if __cplusplus >= 202002L
inline constinit thread_local Context context;
#else
// The output of `approxgen rewrite` may be C++11, which has no inline variables.
__attribute__((weak)) thread_local Context context;  // NOLINT(misc-definitions-in-headers)
#endif

}  // namespace approx
}  // namespace approxgen
