// Decides which supersteps of a run are approximate: the variant's schedule, the closing and repair phases,
// and backing off when the guard finds too much error.
#pragma once

#include <memory>
#include <optional>

#include "runtime/engine/guard.hpp"

namespace approxgen::detail {

class Strategy {
 public:
  Strategy(RunState& state, Sweeper& sweeper, RunResult& result);

  /// Whether `stop` ends the run before this superstep.
  bool stops();
  /// Whether the program's own wish to end must wait for exact supersteps.
  bool holds_open();
  /// Ends approximation if its time is up. If messages were left unread that will not be sent again, makes
  /// every vertex's last broadcast new mail, and returns true.
  bool repair(bool idle);

  StepPlan plan(Superstep& record);
  void after_sweep(Superstep& record);
  void report();

  /// Whether the program is set to end within this many supersteps, whatever its values do.
  bool ends_within(int supersteps);
  std::uint64_t memory_bytes() const { return compact_ ? compact_->memory_bytes() : 0; }

  /// Whether it remembers anything about single vertices, which a checkpoint or a migration would lose.
  bool keeps_history() const;
  /// Writes or reads all else that it remembers.
  void carry(Archive& archive);

 private:
  bool ends_here_within(int supersteps);
  bool stops_within(std::uint32_t supersteps) const;
  bool approximates(int ahead);
  bool anchors_at(int superstep) const;
  StepPlan full_plan();
  StepPlan exact_plan() const;
  void use_compact_sample(StepPlan& plan);
  void check(StepPlan& plan, Superstep& record);
  bool back_off(const char* reason, double estimate);
  void notice_stall(double change);
  void note_broadcasts();

  RunState& state_;
  Sweeper& sweeper_;
  RunResult& result_;
  const Variant& variant_;
  const Schedule& schedule_;
  Guard guard_;
  /// As the guard has left them.
  approx::Knobs knobs_;
  SkipKnobs skip_;
  std::unique_ptr<CompactSample> compact_;

  /// No further superstep will be approximate.
  bool finished_ = false;
  bool approximated_ = false;
  bool closing_ = false;
  std::uint32_t exact_in_a_row_ = 0;
  std::optional<bool> has_fixed_end_;

  bool repairs_;
  bool lost_messages_ = false;
  /// Vertices that have ever broadcast, and for each the half of the store that holds its last.
  VertexSet ever_sent_;
  std::vector<std::uint64_t> in_second_half_;

  bool lossy_ = false;
  bool watching_ = false;
  double largest_error_ = 0;
  std::vector<double> errors_;
  std::vector<double> exact_changes_;
  std::vector<double> changes_at_stop_;
  /// What is expected still to change, were the run to stop now.
  std::optional<double> change_at_stop_;
  double least_change_ = 0;
  int stalled_supersteps_ = 0;
  int rejected_supersteps_ = 0;
};

}  // namespace approxgen::detail
