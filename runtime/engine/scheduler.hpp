// Cuts the vertices into tasks, and decides for each superstep which run, in what order, and which hubs are
// stragglers whose loops all threads should share (straggler-aware execution, Zhang et al.).
//
// The cuts depend on the graph alone. Aggregators are merged and messages delivered in task order, so results
// do not depend on the number of threads.
#pragma once

#include <vector>

#include "runtime/engine/post.hpp"

namespace approxgen::detail {

struct Task {
  /// A range of vertices; in sync mode, of colored().
  VertexId first = 0;
  VertexId last = 0;
  /// One vertex, with enough in-edges for its loops to be cut into blocks.
  bool hub = false;
  /// In arcs and their equivalent in vertices.
  std::uint64_t cost = 0;
  /// What it took when it last ran; a guess from the cost before that.
  double seconds = 0;
};

/// One superstep's work. Positions are indices into `tasks`.
struct Agenda {
  /// Indices of the tasks that have something to do, ascending.
  std::vector<std::uint32_t> tasks;
  /// Run first, one after another, each on all threads.
  std::vector<std::uint32_t> stragglers;
  /// The other positions, as they are handed out, and where in that order all threads must wait.
  std::vector<std::uint32_t> order;
  std::vector<std::size_t> barriers;
  bool parallel = false;
};

class Scheduler {
 public:
  explicit Scheduler(const RunState& state);

  std::vector<Task>& tasks() { return tasks_; }
  /// The vertices by color, in sync mode; otherwise empty. No two neighbours share a color.
  const std::vector<VertexId>& colored() const { return colored_; }

  /// Without `post`, for all vertices.
  const Agenda& plan(const Post* post);

 private:
  void cut_ranges();
  void cut_colors();
  std::uint64_t cost_before(VertexId vertex) const;
  double select_sparse(const Post& post);
  void find_stragglers(double seconds);
  void put_long_tasks_first();

  const RunState& state_;
  std::uint64_t task_cost_;
  std::vector<Task> tasks_;
  std::vector<VertexId> colored_;
  std::vector<std::size_t> color_ends_;
  Agenda agenda_;
};

}  // namespace approxgen::detail
