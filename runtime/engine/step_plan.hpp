#pragma once

#include <approxgen/detail/executor.hpp>

#include "runtime/engine/compact_sample.hpp"

namespace approxgen::detail {

/// How one superstep is to be run.
struct StepPlan {
  Pass pass = Pass::exact;
  approx::Knobs knobs;
  SkipKnobs skip;
  const CompactSample* compact = nullptr;
  const SenderSample* sender_sample = nullptr;
  bool uses_anchors = false;
  bool anchoring = false;

  bool samples() const { return knobs.sample.rate > 1 && !anchoring; }
  bool skips() const { return skip.rate > 1 || skip.settled != 0 || skip.unread; }
  /// Memoizing identical input changes no result.
  bool lossy() const {
    return samples() || skips() || (knobs.memo.entries != 0 && knobs.memo.bits != 0) || knobs.interp != 0 ||
           knobs.fastmath != 0;
  }
  bool approximate() const { return lossy() || knobs.memo.entries != 0; }
};

}  // namespace approxgen::detail
