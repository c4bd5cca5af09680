// Chooses the vertices that sit a superstep out. Only a vertex that is awake anyway can: one that a message
// woke would lose that message.
#pragma once

#include <vector>

#include "runtime/engine/step_plan.hpp"

namespace approxgen::detail {

class Skipper {
 public:
  explicit Skipper(const RunState& state);

  std::uint64_t choose(const StepPlan& plan, Batch awake) const;
  /// A vertex that settles rests for twice as long each time, and starts over if it is found to have moved.
  void note(Batch ran, std::uint64_t settled);

 private:
  struct Rest {
    int until = 0;
    int length = 0;
  };

  std::uint64_t off_turn(const SkipKnobs& knobs, Batch awake) const;

  const RunState& state_;
  std::vector<Rest> rests_;
};

}  // namespace approxgen::detail
