#include "runtime/engine/skipper.hpp"

namespace approxgen::detail {
namespace {

constexpr int longest_rest = 64;

}  // namespace

Skipper::Skipper(const RunState& state)
    : state_(state), rests_(state.options.variant.skip.settled != 0 ? state.vertex_count() : 0) {}

// Turns rotate from a random start, so that no vertex goes unrun for longer than the rate. They go to
// groups of eight, whose rows can still be read as a stream.
std::uint64_t Skipper::off_turn(const SkipKnobs& knobs, Batch awake) const {
  std::uint64_t skipped = awake.mask;
  const std::uint64_t start = (mix(state_.stage.run_key, awake.base) >> 1U) + state_.superstep();
  for (std::uint64_t group = start % knobs.rate; group < 8; group += knobs.rate) {
    skipped &= ~(std::uint64_t{0xFF} << (8 * group));
  }
  if (knobs.max_degree != 0) {
    Batch{awake.base, skipped}.for_each([&](VertexId vertex) {
      if (state_.stage.incoming.degree(vertex) > knobs.max_degree) skipped &= ~Batch::bit(vertex);
    });
  }
  return skipped;
}

std::uint64_t Skipper::choose(const StepPlan& plan, Batch awake) const {
  std::uint64_t skipped = plan.skip.rate > 1 ? off_turn(plan.skip, awake) : 0;
  if (plan.skip.unread) skipped |= awake.mask & ~plan.compact->read().word(awake.base);
  if (plan.skip.settled != 0) {
    awake.for_each([&](VertexId vertex) {
      skipped |= rests_[vertex].until > state_.superstep() ? Batch::bit(vertex) : 0;
    });
  }
  return skipped;
}

void Skipper::note(Batch ran, std::uint64_t settled) {
  if (rests_.empty()) return;
  ran.for_each([&](VertexId vertex) {
    Rest& rest = rests_[vertex];
    rest.length = (settled & Batch::bit(vertex)) != 0 ? std::min(longest_rest, 2 * rest.length + 1) : 0;
    rest.until = state_.superstep() + 1 + rest.length;
  });
}

}  // namespace approxgen::detail
