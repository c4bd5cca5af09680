// Remembers the results of a pure function, in a cache of fixed size for each thread and function.
//
// With `bits`, the function runs on the rounded input. A result then depends on the input alone, never on
// what the cache held, so it is the same at any thread count. Compiles as C++11.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include <approxgen/approx/context.hpp>
#include <approxgen/approx/memo_key.hpp>

namespace approxgen {
namespace approx {
namespace caches {

constexpr std::size_t max_bytes = std::size_t{64} << 20U;

/// Direct-mapped: a new result takes the place of whatever shares its slot.
template <class Result, std::size_t Words>
class Cache {
 public:
  struct Entry {
    std::uint64_t key[Words == 0 ? 1 : Words];
    Result result;
    bool filled;
  };

  /// Empties the cache if the run has changed, or a knob that approximations inside the function follow.
  void prepare(MemoKnobs knobs) {
    if (run_ != context.run || knobs.entries != knobs_.entries || knobs.bits != knobs_.bits ||
        fastmath_ != context.knobs.fastmath || interp_ != context.knobs.interp) {
      reset(knobs);
    }
  }
  Entry& slot(std::uint64_t hash) {
    return entries_[static_cast<std::size_t>(((hash >> 32U) * size_) >> 32U)];
  }

 private:
  __attribute__((noinline)) void reset(MemoKnobs knobs) {
    const std::size_t most = max_bytes / sizeof(Entry) + 1;
    entries_.assign(knobs.entries < most ? knobs.entries : most, Entry());
    size_ = entries_.size();
    run_ = context.run;
    knobs_ = knobs;
    fastmath_ = context.knobs.fastmath;
    interp_ = context.knobs.interp;
  }

  std::uint64_t run_ = 0;
  MemoKnobs knobs_;
  Level fastmath_ = 0;
  Level interp_ = 0;
  std::uint64_t size_ = 0;
  std::vector<Entry> entries_;
};

template <class Result, class Function, class Setting, class... Arguments>
__attribute__((noinline)) Result look_up(MemoKnobs knobs, Setting setting, Function function,
                                         const Arguments&... arguments) {
  constexpr std::size_t words = keys::TotalWidth<Setting, Arguments...>::value;
  keys::Key<words> key;
  const int in_order[] = {(key.add(setting, 0), 0), (key.add(arguments, knobs.bits), 0)...};
  static_cast<void>(in_order);
  ++context.counters.memo_lookups;
  if (!key.complete()) return function(keys::whole(arguments)...);

  static thread_local Cache<Result, words> cache;
  cache.prepare(knobs);
  const std::uint64_t hash = key.hash();
  const auto& found = cache.slot(hash);
  if (found.filled && key.same_as(found.key)) {
    ++context.counters.memo_hits;
    return found.result;
  }

  Result result = knobs.bits == 0 ? function(keys::whole(arguments)...)
                                  : function(keys::rounded(arguments, knobs.bits)...);
  // Rounding may have left the function's domain.
  if (knobs.bits != 0 && !keys::finite(result)) return function(keys::whole(arguments)...);
  auto& entry = cache.slot(hash);
  entry.filled = false;
  entry.result = result;
  key.copy_to(entry.key);
  entry.filled = true;
  return result;
}

}  // namespace caches

/// For a function whose input must not be rounded.
inline MemoKnobs identical(MemoKnobs knobs) {
  knobs.bits = 0;
  return knobs;
}

/// function(arguments...), where the type of `function` stands for the site: pass a lambda. It may read
/// nothing but `setting` and its arguments, which are scalars, containers of scalars, or fields(). It may
/// recurse.
template <class Function, class Setting, class... Arguments>
inline __attribute__((always_inline)) auto memoize(MemoKnobs knobs, const Setting& setting, Function function,
                                                   const Arguments&... arguments)
    -> decltype(function(keys::whole(arguments)...)) {
  if (knobs.entries == 0) return function(keys::whole(arguments)...);
  return caches::look_up<decltype(function(keys::whole(arguments)...))>(knobs, setting, function,
                                                                        arguments...);
}

}  // namespace approx
}  // namespace approxgen
