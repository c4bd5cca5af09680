// What the parts of one rank share during a run.
#pragma once

#include <ctime>

#include "runtime/cluster/roster.hpp"
#include "runtime/cluster/share.hpp"
#include "runtime/engine/run_state.hpp"
#include "runtime/engine/view_pool.hpp"

namespace approxgen::detail {

/// Adds this thread's processor time, for as long as it lives, to a total. Unlike wall time, that does not
/// depend on what else the machine is doing.
class Charge {
 public:
  explicit Charge(double& total) : total_(total) { total_ -= now(); }
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { total_ += now(); }

  static double now() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

 private:
  double& total_;
};

struct RankState {
  Communicator& communicator;
  const ClusterOptions& options;
  Placement placement;
  std::shared_ptr<Share> share{};
  RunState* run = nullptr;
  std::shared_ptr<ViewPool> views = std::make_shared<ViewPool>();
  /// In the superstep at hand.
  RankWork work{};

  int rank() const { return communicator.rank; }
  int size() const { return communicator.size; }
  Executor& executor() const { return run->executor; }
  Archive reader(std::span<const char> bytes) const { return {bytes, views.get()}; }

  std::vector<Ids> by_owner(const VertexSet& set) const;
  /// Writes or reads the vertices' values, whether they are awake or retired, and their last broadcasts.
  void carry_vertices(Archive& archive, std::span<const VertexId> vertices) const;
};

}  // namespace approxgen::detail
