// Runs one superstep's vertices on the threads, and counts what they did.
#pragma once

#include <deque>
#include <mutex>

#include <approxgen/approx/context.hpp>

#include "runtime/engine/gatherer.hpp"
#include "runtime/engine/scheduler.hpp"
#include "runtime/engine/skipper.hpp"

namespace approxgen::detail {

class Sweeper final : private SamplerServices {
 public:
  Sweeper(RunState& state, Post& post, Scheduler& scheduler, std::size_t message_bytes);
  Sweeper(const Sweeper&) = delete;
  Sweeper& operator=(const Sweeper&) = delete;
  virtual ~Sweeper() = default;

  /// Runs the superstep, and makes its results the last superstep's.
  void sweep(const StepPlan& plan, Superstep& record);

  enum class Rehearsed { asleep, skipped, active, silent };
  /// Appends what the vertex's output would be under `plan`, `ahead` supersteps from now, and changes
  /// nothing. Appends nothing if the vertex would not run.
  Rehearsed rehearse(const StepPlan& plan, std::size_t worker, VertexId vertex, int ahead,
                     std::vector<double>& numbers);

  std::uint64_t memory_bytes() const;

 private:
  struct alignas(64) Lane {
    Lane(const RunState& state, const Post& post, std::size_t index);

    Worker worker;
    Work work;
    Gatherer gatherer;
    approx::Counters counters;
    std::uint64_t awake = 0;
    EdgeIndex sent_arcs = 0;
    EdgeIndex retired_arcs = 0;
    std::vector<OutboxRun> runs;
  };
  class ContextScope;

  void run_task(const StepPlan& plan, Lane& lane, const Agenda& agenda, std::uint32_t position);
  void run_batch(const StepPlan& plan, Pass pass, Lane& lane, Batch batch);
  void note(Lane& lane, Batch ran, const Outcome& outcome);
  void finish(const Agenda& agenda, Superstep& record);
  [[noreturn]] void blame(const Lane& lane) const;

  std::byte* anchor_table(unsigned site, std::size_t record_bytes) override;
  void run_blocks(std::size_t count, const std::function<void(std::size_t)>& block) override;

  RunState& state_;
  Post& post_;
  Scheduler& scheduler_;
  Skipper skipper_;
  std::size_t message_bytes_;
  std::uint64_t run_number_;
  std::deque<Lane> lanes_;

  /// A straggler is running alone, so its blocks may go to all threads.
  bool sharing_ = false;
  std::uint32_t shared_loops_ = 0;
  /// For the straggler at hand: the sum of its blocks' times, and the wall time that they took.
  double shared_seconds_ = 0;
  double shared_wall_seconds_ = 0;

  std::mutex anchors_mutex_;
  std::array<Buffer<std::byte>, InboxSampler::anchored_sites> anchors_;
};

}  // namespace approxgen::detail
