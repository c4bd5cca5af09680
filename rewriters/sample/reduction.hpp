// The loop rules: from what a loop does to what sampling must scale, or why it must not be sampled.
#pragma once

#include "rewriters/sample/loop.hpp"

namespace approxgen::compiler {

/// Something outside the loop that the loop builds up.
struct Accumulator {
  enum class Kind {
    sum,
    minimum,
    maximum,
    bit_or,
    bit_and,
    flag,       ///< Only ever set to one constant.
    selection,  ///< The best one or few, by a comparison.
    pick,       ///< One at random.
    vote,       ///< Counts that are only compared with each other, as for a mode.
  };

  Kind kind = Kind::sum;
  Place place;
  /// C++ that names it before and after the loop. Empty if there is none.
  std::string spelling;
  /// If not empty, the sum cannot be named as a whole, and these `+=` have their terms weighted instead.
  std::vector<const clang::CompoundAssignOperator*> terms = {};

  bool scaled() const { return kind == Kind::sum; }
  bool one_sided() const { return kind != Kind::sum && kind != Kind::pick && kind != Kind::vote; }
};

struct Reduction {
  std::vector<Accumulator> accumulators;
  std::optional<Refusal> refusal;

  bool any(bool (Accumulator::*property)() const) const {
    return llvm::any_of(accumulators, [&](const Accumulator& each) { return (each.*property)(); });
  }
};

/// With `vouched`, effects that the user has declared harmless are passed over. `result` is the name that the
/// rewritten code gives an algorithm's running value.
Reduction classify(const Target& target, const MessageLoop& loop, bool vouched, const std::string& result);

/// C++ for the place at the loop, or nothing.
std::string spell_place(const Source& source, const Place& place, const std::string& result);
/// approx::track() can take it.
bool is_trackable(clang::QualType type);

}  // namespace approxgen::compiler
